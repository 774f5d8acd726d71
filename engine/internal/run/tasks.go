package run

import (
	"context"
	"fmt"
	"time"

	"github.com/alliance/alliance/engine/internal/report"
	"github.com/alliance/alliance/engine/internal/task"
	"github.com/alliance/alliance/internal/machine/pool"
)

func (n *network) runTasks(ctx context.Context, tasks []group) error {
	if len(tasks) == 0 {
		return nil
	}
	atOnce, err := n.fitting(len(tasks))
	if err != nil {
		return err
	}
	isFirst := n.tools == nil && n.instance == 0
	if err := n.setUp(ctx); err != nil {
		return err
	}
	capacity := n.tools.Sampler.Capacity()
	if atOnce = min(atOnce, capacity); isFirst {
		n.noteMemory(len(tasks), atOnce, capacity)
	}
	n.locked(n.clock.start)
	defer n.locked(n.clock.stop)
	serve := func(ctx context.Context, i int) error { return n.serve(ctx, tasks[i]) }
	switch {
	case n.backend.Offloads():
		if isFirst {
			n.note("beside the GPU, the host's cores thin the challengers, weigh the sides if they differ, and run the dynamics for the overlap of break-node sets")
		}
		return n.threads.EachWaiting(ctx, len(tasks), atOnce, serve)
	case atOnce < min(capacity, len(tasks)):
		return pool.New(atOnce).Each(ctx, len(tasks), serve)
	}
	return n.threads.Each(ctx, len(tasks), serve) // tasks and the loops inside them share the threads
}

func (n *network) setUp(ctx context.Context) error {
	if n.tools != nil {
		return nil
	}
	n.report("setting up")
	defer n.time(&n.clock.past.Setup)()
	tools, err := n.newTools(ctx)
	if err == nil {
		n.tools = tools
	}
	return err
}

// time adds to a total the time until the function that it returns is called.
func (n *network) time(total *float64) func() {
	began := time.Now()
	return func() { n.locked(func() { *total += time.Since(began).Seconds() / float64(n.among) }) }
}

func (n *network) noteMemory(tasks, atOnce, capacity int) {
	if atOnce < min(tasks, capacity) {
		n.note("memory holds only %d of the %d groups of replicas that could run at once", atOnce, min(tasks, capacity))
	}
}

// serve takes one task to its end, and hands the ledger a snapshot whenever a checkpoint is due.
func (n *network) serve(ctx context.Context, g group) error {
	id, spec, budget, name := g.taskID, n.spec(g), 0, "ρ="+report.Shortest(g.Rho)
	if g.Group == trialGroup {
		spec, budget, name = n.trialSpec(g.Rho), n.budget, "trying "+name
	} else if n.settings.Instances > 0 {
		name = fmt.Sprintf("instance %d, %s", n.instance, name)
	}
	var from *task.Snapshot
	round := 0
	n.locked(func() { from, round, n.reported[id] = n.live[id], n.round, n.round })
	defer n.locked(func() { delete(n.reported, id); delete(n.progress, id) })
	t, err := task.Open(spec, n.tools, from)
	if err != nil {
		return err
	}
	defer t.Close()
	for t.Phase != task.Done && (budget == 0 || t.Work() <= budget || t.Phase >= task.Sampling) {
		stepErr := t.Step(ctx)
		if stepErr != nil && ctx.Err() == nil {
			return stepErr // the device may have lost the replicas
		}
		due := stepErr != nil
		n.locked(func() {
			n.clock.charge(t.Spent)
			due, round, n.progress[id], t.Spent = due || n.round > round, n.round, t.Progress(), task.Timing{}
		})
		if due && n.keeper.Saves() && t.Phase != task.Done {
			snapshot, err := t.Snapshot()
			if err != nil {
				return err
			}
			n.locked(func() { n.live[id], n.reported[id] = snapshot, round })
		}
		if stepErr != nil {
			return stepErr
		}
		n.keeper.Step()
		n.report(fmt.Sprintf("%s %v, sweep %d", name, t.Phase, t.Chain.Sweeps))
	}
	n.locked(func() {
		delete(n.live, id)
		delete(n.progress, id)
		if g.Group == trialGroup {
			n.trials[g.Rho] = n.trialOf(g.Rho, t)
			return
		}
		n.record(g, n.core, new(t.Outcome), t.Tally) // a copy, so that the ledger does not keep the task alive
		n.announce(g.Rho)
	})
	return nil
}

// announce shows a density if it has just been finished, and gets it into the checkpoint. The caller holds the mutex.
func (r *runner) announce(rho float64) {
	if r.plan.Sharded || !r.finished(rho) {
		return
	}
	r.keeper.SaveSoon()
	if r.job.Finished != nil {
		r.job.Finished(r.sum(rho).point)
	}
}
