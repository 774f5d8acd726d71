package task

// The limits of automatic effort, in sweeps of a network of ordinary size. docs/equilibrium.md
// states them.
const (
	// Sides that are apart get this long to meet.
	meetingCap = 4096
	// A stall is judged over this many sweeps at least.
	shortestEpoch = 32
	// Star alone is left no more than this for one decorrelation.
	starPatience = 64
)

// effort scales a limit up on a small core, where sweeps are cheap and the events that they wait
// for are rare.
func (t *Task) effort(sweeps int) int {
	const ordinary, most = 4096, 8
	return sweeps * min(max(ordinary/t.tools.Core.Nodes(), 1), most)
}

// isCheap reports whether the core is so small that the cluster move can be afforded at every visit.
func (t *Task) isCheap() bool { return t.tools.Core.Nodes() <= 1<<15 }

// isHuge reports whether the core is so large that one replica shows as much as many of an ordinary one.
func (t *Task) isHuge() bool { return t.tools.Core.Nodes() > 1<<18 }

// burnInCap is lower where the cluster move takes most of the time.
func (t *Task) burnInCap() int {
	if t.Mix.clusterIsOften() {
		return min(t.effort(2048), 8192)
	}
	return t.effort(16384)
}

// annealCap limits the annealing from one start. Where tree needs more, a start from below is quicker.
func (t *Task) annealCap() int {
	if t.Mix.Slow || t.Mix.ClusterAlone || t.spec.Sampler == Tree {
		return t.effort(2048)
	}
	return t.effort(8192)
}

// mostRetreats is the number of times to back off from a stall. That frees replicas that have
// jammed by chance, but where tree stalls on a large network, chance has no part in it.
func (t *Task) mostRetreats() int {
	switch small := t.effort(1) > 1; {
	case t.Grown: // the side from below is there to take over
		return 0
	case small:
		return 3
	case t.Mix.Slow:
		return 0
	}
	return 1
}

// Work guesses a task's cost so far, in sweeps of star. It reads no clock, since shards must agree.
func (t *Task) Work() int {
	const treeSweep, clusterSweep = 16, 64
	m, cost := t.Mix, 1
	switch {
	case m.ClusterAlone:
		return clusterSweep * int(t.Chain.Sweeps)
	case m.Slow:
		cost += treeSweep / 2
	case m.SomeTree:
		cost += treeSweep / 8
	}
	if m.ClusterEvery > 0 {
		cost += clusterSweep / m.ClusterEvery
	}
	return cost * int(t.Chain.Sweeps)
}
