package task

import (
	"context"
	"slices"
	"time"

	"github.com/alliance/alliance/engine/internal/verdict"
	"github.com/alliance/alliance/internal/compute"
	"github.com/alliance/alliance/internal/graph"
)

// start gives the replicas their start, and the challengers theirs.
func (t *Task) start(ctx context.Context) error {
	defer since(time.Now(), &t.Spent.Setup)
	core := t.tools.Core
	largest, origin := compute.SetOf(slices.Repeat([]bool{true}, core.Nodes())), FromAbove
	sets := slices.Repeat([]compute.Set{largest}, compute.Lanes)
	if t.isLargest() {
		return t.startAtLargest(sets)
	}
	if nearest, possible := nearestSize(core.Model, t.band(t.tolerance())); !possible {
		t.Phase, t.Outcome.Missed, t.Outcome.Nearest = Done, Impossible, float64(nearest)
		return nil
	}
	if t.spec.Start != nil {
		sets, origin = slices.Repeat([]compute.Set{compute.SetOf(t.spec.Start)}, compute.Lanes), FromGiven
	}
	if t.Inherited > 0 {
		active, err := t.alliances()
		if err != nil {
			return err
		}
		sets, origin = slices.Repeat(compute.SplitLanes(active, t.Inherited), compute.Lanes)[:compute.Lanes], t.Outcome.Origin
	}
	mix := t.firstMix()
	// A given start can lie on either side, so half its challengers come from above.
	var fromBelow []int
	for lane := range t.lanesFor(mix) {
		if verdict.IsChallenger(lane) && origin == FromGiven && lane/8%2 == 1 {
			sets[lane] = largest
		} else if verdict.IsChallenger(lane) {
			fromBelow = append(fromBelow, lane)
		}
	}
	grown := t.tools.Survey.Reach >= t.spec.Target
	challengers, err := t.challengers(ctx, fromBelow, grown)
	if err != nil {
		return err
	}
	for i, lane := range fromBelow {
		sets[lane] = challengers[i]
	}
	t.Mix, t.Lanes, t.Chain.Coin, t.Outcome.Origin, t.Challenged, t.Grown = mix, t.lanesFor(mix), compute.CoinSides/2, origin, true, grown
	return t.startFrom(sets)
}

// startAtLargest samples the one alliance of its size, which needs no move.
func (t *Task) startAtLargest(sets []compute.Set) error {
	t.Lanes, t.Phase = compute.Lanes, Sampling
	t.Window, t.Band = t.band(0), t.band(0)
	t.Outcome.Origin, t.Outcome.Reached = FromAbove, true
	if t.Outcome.Sampler = t.spec.Sampler; t.spec.Sampler == Auto {
		t.Outcome.Sampler = Star
	}
	return t.load(sets)
}

// challengers makes the starts of some lanes from below. They grow from nothing where small
// alliances exist. Elsewhere the largest is thinned, which leaves too few stiff clusters where
// annealing leaves too many.
func (t *Task) challengers(ctx context.Context, lanes []int, grown bool) ([]compute.Set, error) {
	target, sets := t.spec.Target, make([]compute.Set, len(lanes))
	if grown {
		if err := t.growLanes(ctx, lanes, sets); err != nil {
			return nil, err
		}
	}
	return sets, t.tools.Threads.Each(ctx, len(lanes), func(ctx context.Context, i int) error {
		if int32(sets[i].Size()) >= max(1, target/2) {
			return nil
		}
		var err error
		sets[i], err = t.thinned(ctx, lanes[i])
		return err
	})
}

func (t *Task) load(sets []compute.Set) error {
	active := make([]uint64, t.tools.Core.Nodes())
	compute.JoinLanes(active, sets)
	for lane, set := range sets {
		t.Chain.Energy[lane] = int32(set.Size())
	}
	return t.group.Load(active)
}

// startFrom anneals from an alliance for each of the 64 lanes.
func (t *Task) startFrom(sets []compute.Set) error {
	if err := t.load(sets); err != nil {
		return err
	}
	t.openEnsemble()
	if t.spec.Sampler == Paper { // its demon has no floor to wait for
		for lane, floor := range t.Chain.Floor {
			t.Chain.Floor[lane] = max(floor, t.Window.Floor)
		}
	}
	t.Phase, t.Remembers, t.Apart, t.Outcome.Reached = Annealing, false, false, false
	t.Descent = descent{
		Pacer: pacer{Pace: float64(max(1, t.Chain.Energy[0]/64))},
		Began: t.now(), Epoch: t.now(), Whole: t.distance(), Distance: t.distance(),
	}
	return t.group.Mark()
}

// startBelow takes a small alliance as the start, where annealing has stalled on both sides.
func (t *Task) startBelow(ctx context.Context) error {
	defer since(time.Now(), &t.Spent.Setup)
	alliance, err := t.tools.Below(ctx, int(t.Window.Floor), int(t.Window.top()))
	if err != nil {
		return err
	}
	if size := float64(graph.Count(alliance)); size == 0 || size >= t.Outcome.Nearest {
		t.Phase = Done
		return nil
	}
	t.Outcome.Origin, t.Outcome.Sides, t.Challenged, t.Grown = FromBelow, verdict.OneSide, false, false
	return t.startFrom(slices.Repeat([]compute.Set{compute.SetOf(alliance)}, compute.Lanes))
}

// Inherit makes a snapshot of replicas whose task was begun by an earlier release. The task starts
// again from them, and challengers take their places among them.
func Inherit(active []uint64, lanes int, sweeps uint32, origin string) *Snapshot {
	state := State{Inherited: lanes, Chain: compute.Chain{Sweeps: sweeps}, Outcome: Outcome{Origin: origin}}
	return &Snapshot{State: state, Active: active, History: compute.NewHistory(len(active))}
}
