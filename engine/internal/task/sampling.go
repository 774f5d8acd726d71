package task

import (
	"context"
	"math"
	"time"

	"github.com/alliance/alliance/engine/internal/verdict"
	"github.com/alliance/alliance/internal/compute"
	"github.com/alliance/alliance/internal/rng"
)

func (t *Task) beginSampling() {
	o := &t.Outcome
	o.BurnIn, o.Interval = t.now()-t.Arrival, t.spec.Interval
	if o.Interval == Automatic {
		// Where the replicas do not decorrelate the row is flagged, and a long wait buys nothing.
		o.Interval = min(max(t.Block.Length, firstBlock), starPatience)
		if tau := t.Block.Decorrelation; tau > 0 {
			o.Interval = int(math.Ceil(tau))
		} else if t.Apart {
			o.Interval = firstBlock
		}
		if o.Capped { // and so it is where burn-in gave up
			o.Interval = min(o.Interval, starPatience)
		}
	}
	if t.Apart && t.waits() && t.spec.Sampler != Paper { // each side leans on a wall of its own
		t.Below, t.Above = min(t.Below, max(t.tolerance(), 1)), min(t.Above, max(t.tolerance(), 1))
		t.Weights = nil
		t.setWindow(t.Below, t.Above)
	}
	const mostRecords = 64
	t.Block.Stride = max(t.Block.Stride, o.Interval*t.spec.Samples/mostRecords)
	t.group.Forget()
	t.Phase, t.Remembers, t.Looks, o.Singles = Sampling, false, 0, make([]Singles, t.Lanes)
	t.nextRound(0)
	// A burn-in that has settled ends on a sample. Only on a huge core is the wait worth saving.
	t.Round.Ready = t.isHuge() && t.spec.BurnIn == Automatic && !o.Capped && !t.Round.Waits
}

func (t *Task) sample(ctx context.Context) error {
	if !t.Round.Waits || t.Round.Ready { // the replicas are in the band
		if err := t.startOverlap(ctx); err != nil {
			return err
		}
	}
	if !t.Round.Ready && !t.isLargest() {
		return t.wait(ctx)
	}
	defer since(time.Now(), &t.Spent.Census)
	o, keys := &t.Outcome, make([]rng.Key, t.spec.Replicas)
	for lane := range keys {
		keys[lane] = t.key(rng.Recruitment).With(uint64(t.replica(lane))).With(uint64(len(o.Samples)))
	}
	// A census that is cut short must leave no count behind.
	active, breaks := make([]uint8, t.tools.Core.Nodes()), make([]uint8, t.tools.Core.Nodes())
	censuses, err := t.group.Census(ctx, t.spec.Rules, keys, active, breaks)
	if err != nil {
		return err
	}
	if t.spec.Keep {
		alliances, err := t.alliances()
		if err != nil {
			return err
		}
		o.Configurations = append(o.Configurations, alliances)
	}
	if !t.Round.Waits && !t.isLargest() {
		if err := t.countSingles(); err != nil {
			return err
		}
	}
	addCounts(&t.Tally, active, breaks)
	o.record(censuses)
	if t.nextRound(t.Round.Rate); len(o.Samples) == t.spec.Samples {
		t.Phase = Finishing
	}
	return nil
}

func (t *Task) finish(ctx context.Context) error {
	if err := t.awaitOverlap(ctx); err != nil {
		return err
	}
	defer since(time.Now(), &t.Spent.Diagnostics)
	if err := t.measureImmobile(); err != nil {
		return err
	}
	t.judge()
	t.Phase, t.Outcome.Sweeps, t.Outcome.Coin, t.Outcome.Fugacity = Done, t.now(), t.Chain.Coin, t.Fugacity
	return nil
}

// isLargest reports whether the target is the size of the largest alliance, which no other has.
func (t *Task) isLargest() bool { return int(t.spec.Target) == t.tools.Core.Nodes() }

func (t *Task) judge() {
	o := &t.Outcome
	if t.isLargest() {
		o.Verdict = verdict.Verdict{RHat: 1, EffectiveSamples: float64(t.spec.Samples), Frozen: 1, Probe: math.NaN()}
		return
	}
	o.Judge(&t.Block, verdict.Circumstances{
		Negligible: t.negligibleGap(), Challenged: t.Challenged, GivenBurnIn: t.spec.BurnIn != Automatic, BurnIn: o.BurnIn,
		Capped: o.Capped, OffDensity: o.Forced,
	})
	if t.Challenged && o.Sides != verdict.AboveDominates { // or else the sides that were weighed stand
		t.noteSides(o.Singles)
	}
}

// measureImmobile finds the nodes that every lane had throughout, and those that none ever had. Hubs
// do not count among the first: so many nodes lean on one that it is always active in equilibrium too.
func (t *Task) measureImmobile() error {
	core := t.tools.Core
	history, lanes := compute.NewHistory(core.Nodes()), compute.FirstLanes(t.Lanes)
	if err := t.group.SaveHistory(history); err != nil {
		return err
	}
	frozen, absent := 0, 0
	for i, mark := range history.Mark {
		if (mark&^history.Moved[i])&lanes == lanes && core.Degree(int32(i)) <= compute.MaxLeafDegree {
			frozen++
		} else if (mark|history.Moved[i])&lanes == 0 && t.Outcome.Origin != FromAbove {
			absent++
		}
	}
	t.Outcome.Frozen, t.Outcome.BeyondReach = min(1, float64(frozen)/float64(t.Chain.Energy[0])), float64(absent)/float64(core.Nodes())
	return nil
}
