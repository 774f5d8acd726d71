package star

import (
	"sync/atomic"
	"time"

	"github.com/alliance/alliance/internal/machine/pool"
)

// team is the threads of one sweep. Each claims the next part, proposes its moves, and finishes them
// when they are settled. Whoever can settles what is ready, so no thread waits before a batch ends.
type team struct {
	*sweep
	proposed []atomic.Pointer[job] // by part
	settling atomic.Bool
	claimed  atomic.Int32 // parts

	settled, finished pool.Progress // parts
}

// usualSpin is several times what waking a thread takes. With less, two threads would keep each other asleep.
const usualSpin = 300 * time.Microsecond

// job is a part between its passes.
type job struct {
	index          int
	ahead, further int          // see frame
	proposals      [][]proposal // by plane
}

// worker is the memory of one thread of a team.
type worker struct {
	frames []*frame
	// A ring. Any more would push the rows of the oldest out of the cache before it is finished.
	jobs        [4]job
	first, open int
}

func (r *Replicas) newWorker() *worker {
	w := &worker{}
	for _, p := range r.planes {
		w.frames = append(w.frames, new(*p.frame))
		for i := range w.jobs {
			w.jobs[i].proposals = append(w.jobs[i].proposals, make([]proposal, r.plan.longestPart))
		}
	}
	return w
}

func (s *sweep) inParts(threads int) {
	if threads == 1 {
		s.inOrder(s.plan.segments)
		return
	}
	for len(s.workers) < threads {
		s.workers = append(s.workers, s.newWorker())
	}
	for _, w := range s.workers[:threads] {
		for _, f := range w.frames {
			f.prepare(s.chain, s.table)
		}
	}
	t := &team{sweep: s, proposed: make([]atomic.Pointer[job], len(s.plan.parts)+1)}
	s.plan.threads.Spread(threads, func(i int) { t.work(s.workers[i]) })
}

// work claims two parts ahead, so that a part can prefetch the rows of the next, and the records of the one after.
func (t *team) work(w *worker) {
	claim := func() int { return int(t.claimed.Add(1)) - 1 }
	parts := t.plan.parts
	start := func(index int) int { return parts[min(index, len(parts)-1)].start() }
	for index, next := claim(), claim(); index < len(parts); {
		p, third := &parts[index], claim()
		if t.finished.Count() < p.after {
			t.finishAll(w)
			t.finished.Await(p.after, t.plan.spin)
		}
		if p.serial {
			t.inOrder(p.segments)
			t.settled.Add()
			t.finished.Add()
		} else {
			t.proposePart(w, index, start(next)-p.start(), start(third)-p.start())
		}
		// The newest part stays open, so that there is nearly always one to finish, and to prefetch with.
		for w.open == len(w.jobs) || w.open > 1 && t.settled.Count() > w.jobs[w.first].index {
			oldest := &w.jobs[w.first]
			oldest.ahead = start(next) - start(oldest.index)
			t.finishOldest(w)
		}
		index, next = next, third
	}
	t.finishAll(w)
}

func (t *team) proposePart(w *worker, index, ahead, further int) {
	p, j := &t.plan.parts[index], &w.jobs[(w.first+w.open)%len(w.jobs)]
	j.index, j.ahead, j.further, w.open = index, ahead, further, w.open+1
	for i := range p.segments { // no other centre of the batch touches these hubs
		t.recentreFor(&p.segments[i])
	}
	t.pass(t.propose, w, j)
	t.proposed[index].Store(j)
	ready := func() *job { return t.proposed[t.settled.Count()].Load() }
	for ready() != nil && t.settling.CompareAndSwap(false, true) {
		for j := ready(); j != nil; j = ready() {
			t.settlePart(j)
			t.settled.Add()
		}
		t.settling.Store(false)
	}
}

func (t *team) pass(kernel func(*frame, []row, []uint32, []proposal), w *worker, j *job) {
	p := &t.plan.parts[j.index]
	for i, plane := range t.planes {
		w.frames[i].ahead, w.frames[i].further = j.ahead, j.further
		kernel(w.frames[i], plane.rows[:cap(plane.rows)], t.plan.records[p.start():p.end()], j.proposals[i])
	}
}

func (t *team) settlePart(j *job) {
	segments := t.plan.parts[j.index].segments
	for k := range segments {
		segment := &segments[k]
		t.slide(segment)
		for i, p := range t.planes {
			t.settle(p.frame, j.proposals[i][segment.position-segments[0].position:][:segment.centres])
		}
	}
}

func (t *team) finishOldest(w *worker) {
	j := &w.jobs[w.first]
	t.settled.Await(j.index+1, t.plan.spin)
	t.pass(t.finish, w, j)
	w.first, w.open = (w.first+1)%len(w.jobs), w.open-1
	t.finished.Add()
}

func (t *team) finishAll(w *worker) {
	for w.open > 0 {
		t.finishOldest(w)
	}
}
