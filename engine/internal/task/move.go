package task

import (
	"context"
	"slices"
	"time"

	"github.com/alliance/alliance/engine/internal/verdict"
	"github.com/alliance/alliance/internal/compute"
	"github.com/alliance/alliance/internal/rng"
	"github.com/alliance/alliance/kernels/cluster"
)

// move makes from 1 to most sweeps. Each lane's window moves by up to reach nodes
// towards the given floor.
func (t *Task) move(ctx context.Context, most int, floor, reach int32) error {
	defer since(time.Now(), &t.Spent.Sample)
	sampler, sweeps := t.turn(most)
	chain := t.Chain
	t.steer(&chain, floor, reach)
	var (
		yield cluster.Yield
		err   error
	)
	switch sampler {
	case Star:
		err = t.sweep(ctx, &chain)
	case Cluster:
		yield, err = t.group.SweepClusters(ctx, &chain, compute.ClusterSweep{
			Key: t.key(rng.HostMove), Lanes: compute.FirstLanes(t.Lanes), Fugacity: t.fugacity(), Weights: t.Weights, ClusterMoves: t.clusterMoves(),
		})
	case Tree:
		err = t.group.SweepTrees(ctx, &chain, compute.TreeSweeps{Key: t.key(rng.HostMove), Lanes: t.Lanes, Sweeps: sweeps})
	default:
		err = t.movePaper(ctx, &chain, sweeps)
	}
	if err != nil {
		return err
	}
	t.steer(&chain, floor, 0)
	t.Chain = chain
	t.endTurn(sampler, sweeps, yield)
	return nil
}

func (t *Task) sweep(ctx context.Context, chain *compute.Chain) error {
	if t.chainsAreDue() {
		const passes = 8 // they cost less than taking the alliances out and back
		active, err := t.alliances()
		if err != nil {
			return err
		}
		if err := t.tools.Chains.Advance(ctx, t.key(rng.HostMove), t.replica(0), t.Lanes, active, chain, passes); err != nil {
			return err
		}
		if err := t.group.Load(active); err != nil {
			return err
		}
		t.Outcome.Sampler = JoinSamplers(t.Outcome.Sampler, Tree)
	}
	return t.group.Sweep(chain)
}

func (t *Task) movePaper(ctx context.Context, chain *compute.Chain, sweeps int) error {
	active, err := t.alliances()
	if err != nil {
		return err
	}
	if err := t.tools.Paper.Advance(ctx, t.key(rng.HostMove), t.replica(0), t.Lanes, active, chain, sweeps); err != nil {
		return err
	}
	return t.group.Load(active)
}

// steer sets each lane's goal. A lane that is inside the final window takes that window at once,
// and after annealing any other takes the nearest window that holds it.
func (t *Task) steer(chain *compute.Chain, floor, reach int32) {
	chain.Goal = chain.Floor
	for lane, energy := range chain.Energy[:t.Lanes] {
		if nearest := min(max(floor, energy-chain.Width), energy); nearest == floor || t.Phase != Annealing && t.spec.Sampler != Paper {
			chain.Floor[lane] = nearest
		}
		chain.Goal[lane] = min(max(floor, chain.Floor[lane]-reach), chain.Floor[lane]+reach)
	}
	if t.Phase == Annealing && t.Challenged && !t.Grown {
		holdChallengers(chain, t.Lanes)
	}
}

// holdChallengers keeps those that are thinned below the other replicas from descending ahead of them. The
// pace suits the livelier alliances above, and would jam them.
func holdChallengers(chain *compute.Chain, lanes int) {
	replicas, _ := verdict.Split(chain.Goal[:lanes])
	foremost := slices.Min(replicas)
	for lane := range compute.EachLane(verdict.Challengers & compute.FirstLanes(lanes)) {
		chain.Goal[lane] = max(chain.Goal[lane], min(chain.Floor[lane], foremost))
	}
}

func (t *Task) observe() (compute.Observables, error) {
	defer since(time.Now(), &t.Spent.Diagnostics)
	return t.group.Observe(t.Lanes)
}
