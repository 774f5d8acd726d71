package task

import (
	"context"
	"math"
	"math/bits"
	"sync/atomic"
	"time"

	"github.com/alliance/alliance/engine/internal/verdict"
	"github.com/alliance/alliance/internal/compute"
	"github.com/alliance/alliance/internal/graph"
	"github.com/alliance/alliance/internal/machine/pool"
	"github.com/alliance/alliance/internal/rng"
)

// probe ends burn-in. Where star ran alone, tree works on copies of a few replicas, to see whether
// their critical fraction moves. Once for a density is enough where the two sides have met too.
func (t *Task) probe(ctx context.Context) error {
	shift := math.NaN()
	due := t.starAlone() && t.tools.Tree != nil && len(t.Block.Critical) >= verdict.FewestRecords
	if t.Outcome.Unprobed = due && t.spec.Group > 0 && t.Challenged && !t.Apart; due && !t.Outcome.Unprobed {
		var err error
		if shift, err = t.shiftUnderTree(ctx); err != nil {
			return err
		}
		if math.Abs(shift) > verdict.ProbeLimit && t.spec.BurnIn == Automatic && t.helpStar() {
			t.Phase, t.Before, t.Outcome.Capped, t.Outcome.FailedProbe = BurningIn, verdict.Past{}, false, shift
			return t.openBlock(t.effort(starPatience))
		}
	}
	t.Outcome.Probe = shift
	t.beginSampling()
	return nil
}

// shiftUnderTree returns how far tree moves the critical count, in standard errors.
func (t *Task) shiftUnderTree(ctx context.Context) (float64, error) {
	defer since(time.Now(), &t.Spent.Diagnostics)
	const looks, fewestSweeps, mostSweeps, largeCore = 4, 8, 1024, 1 << 14
	copies, sweeps, decorrelations := 8, mostSweeps, 2.0
	if t.isHuge() {
		copies, decorrelations = 2, 1
	} else if t.tools.Core.Nodes() > largeCore {
		copies = 4
	}
	if tau := t.Block.Decorrelation; tau > 0 {
		sweeps = min(max(int(decorrelations*tau), fewestSweeps), mostSweeps)
	} else if t.spec.BurnIn != Automatic {
		sweeps = min(max(t.Block.Length, fewestSweeps), mostSweeps)
	}
	active, err := t.alliances()
	if err != nil {
		return 0, err
	}
	chain, count := t.Chain, 0
	for look := range 1 + looks {
		step := sweeps / (2 * looks)
		if look == 0 { // the first half only lets the copies move
			step *= looks
		}
		if err := t.tools.Tree.Advance(ctx, t.key(rng.Probe), t.replica(0), copies, active, &chain, step); err != nil {
			return 0, err
		}
		if look > 0 {
			count += countCritical(t.tools.Core.Model, active, copies, t.tools.Threads)
		}
	}
	return t.Block.Shift(float64(count)/float64(looks*copies), copies), nil
}

// countCritical sums the critical nodes of the first lanes of a plain model.
func countCritical(m *graph.Model, active []uint64, lanes int, threads *pool.Pool) int {
	var total atomic.Int64
	threads.Spans(len(active), func(first, end int) {
		var count int64
		for i := first; i < end; i++ {
			for on := active[i] & compute.FirstLanes(lanes); on != 0; on &= on - 1 {
				lane, slack := bits.TrailingZeros64(on), -m.Threshold[i]
				for _, j := range m.Neighbours(int32(i)) {
					slack += int32(active[j] >> lane & 1)
				}
				if slack == 0 {
					count++
				}
			}
		}
		total.Add(count)
	})
	return int(total.Load())
}
