package run

import (
	"context"
	"maps"
	"slices"

	"github.com/alliance/alliance/engine/internal/densities"
	"github.com/alliance/alliance/engine/internal/stats"
	"github.com/alliance/alliance/engine/internal/task"
	"github.com/alliance/alliance/internal/compute"
)

// A trial is the first group of replicas at a density, with the default settings, so that no flag of
// the sampling changes the choice. Where the run has those settings, the trial serves as that task.
type trial struct {
	Found   densities.Trial
	Outcome *task.Outcome // nil if it cannot serve, or has
	Tally   task.Tally
}

// trialGroup is the Group in the ID of a trial under way.
const trialGroup = -1

// DefaultSamples is the number of samples from each replica.
const DefaultSamples = 4

func (p *Plan) trialsServe() bool {
	return p.Replicas >= compute.Lanes && p.Samples == DefaultSamples && p.BurnIn == task.Automatic && p.Interval == task.Automatic &&
		p.Sampler == task.Auto && p.Start == LargestStart
}

func (n *network) trialSpec(rho float64) task.Spec {
	spec := n.spec(group{taskID: taskID{Rho: rho}, lanes: compute.Lanes})
	if !n.settings.trialsServe() {
		spec.Samples, spec.BurnIn, spec.Interval, spec.Sampler, spec.Start = DefaultSamples, task.Automatic, task.Automatic, task.Auto, nil
		spec.Keep, spec.Rules.Exact = false, false
	}
	return spec
}

// choose settles the densities of a run that was given none. Unless they are to be dealt to shards,
// the tasks of those chosen so far run beside the next trials.
func (n *network) choose(ctx context.Context) error {
	for n.plan.Automatic {
		choice := n.choice()
		n.locked(func() { n.take(choice) })
		if !n.plan.Choosing {
			return nil
		}
		var round []group
		for _, rho := range choice.Wanted[:min(len(choice.Wanted), n.threads.Threads())] {
			round = append(round, group{taskID: taskID{Rho: rho, Group: trialGroup}})
		}
		if n.budget = choice.Budget; !n.plan.Sharded {
			round = append(round, n.undone(0)...)
		}
		if err := n.runTasks(ctx, round); err != nil {
			return err
		}
	}
	return nil
}

func (l *ledger) choice() densities.Choice {
	found, o := map[float64]*densities.Trial{}, l.outlines[0]
	for rho, t := range l.trials {
		found[rho] = &t.Found
	}
	return densities.Choose(densities.Sizes{Total: o.Total, Largest: o.largest(), Anchors: o.Anchors}, found)
}

// take puts the densities chosen so far in the plan, and their trials among the tasks done.
func (n *network) take(choice densities.Choice) {
	if !n.plan.Choosing {
		return
	}
	p := *n.plan
	p.Rho, p.Choosing = choice.Rho, choice.Wanted != nil
	if n.plan = &p; p.Sharded && p.Choosing {
		return
	}
	for _, g := range n.undone(0) {
		if t := n.trials[g.Rho]; g.Group == 0 && t.Outcome != nil {
			if n.trials[g.Rho] = (&trial{Found: t.Found}); g.lanes == compute.Lanes {
				n.record(g, n.core, t.Outcome, t.Tally)
				n.announce(g.Rho)
			}
		}
	}
	if !p.Choosing {
		p.Next, p.NextIsCostly = choice.Next, choice.Costly
		clear(n.trials)
		maps.DeleteFunc(n.live, func(id taskID, _ *task.Snapshot) bool { return id.Group == trialGroup })
	}
}

// trialOf sums up a trial that is done, or given up.
func (n *network) trialOf(rho float64, t *task.Task) *trial {
	outcome, found := t.Outcome, densities.Trial{Row: densities.Row{Rho: rho}, Work: t.Work()}
	if t.Phase != task.Done {
		return &trial{Found: found}
	}
	var phi []float64
	for _, s := range slices.Concat(outcome.Samples...) {
		phi = append(phi, float64(s.Breaks)/float64(n.core.Total))
	}
	found.Reached = outcome.Reached
	found.Phi, _, found.PhiSD = stats.Estimate(phi, 1)
	if !n.settings.trialsServe() {
		return &trial{Found: found}
	}
	return &trial{found, &outcome, t.Tally}
}
