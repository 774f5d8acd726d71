package census

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/alliance/alliance/internal/compute"
	"github.com/alliance/alliance/internal/machine/pool"
)

// contract reads the members' lists in the order of memory, so that no step waits for the read before it,
// as a walk from node to node would. It presumes a collapse of the largest cluster if that has presumeFrom members.
func contract[S state](c *contraction, maxDegree int, active compute.Set, states []S, presumeFrom int, threads *pool.Pool) {
	nodes := c.core.Nodes()
	if c.active = active; c.index == nil {
		c.index, c.spans = make([]indexWord, 2*len(active)), make([]span, (nodes+pool.SpanLength-1)/pool.SpanLength)
	}
	threads.Spans(nodes, func(first, end int) {
		for w, to := wordsOf(first, end); w < to; w++ {
			critical := criticalAmong(active[w], (*[setWord]S)(states[setWord*w:]))
			spare := active[w] &^ critical
			c.index[2*w].sets, c.index[2*w+1].sets = [2]uint32{uint32(spare), uint32(critical)}, [2]uint32{uint32(spare >> 32), uint32(critical >> 32)}
		}
	})
	spares, critical := c.countClasses()
	// What is not carved, or not reached by the hits, is never touched, and costs no memory.
	ends := min((spares+critical)*maxDegree, len(c.core.Adjacent)) + 1 // the end of the last list is warmed too
	c.arena.reset(44*(spares+critical) + 4*ends + 128)
	c.spares, c.clusterOf = int32(spares), carve[int32](&c.arena, critical+1)[:critical]
	threads.Spans(nodes, c.scanCritical)

	clusters := c.labelClusters()
	size := spares + clusters
	c.vertices, c.clusters = carve[vertex](&c.arena, size), carve[int32](&c.arena, clusters)
	c.state, c.intact, c.fallen = carve[int32](&c.arena, size), carve[int32](&c.arena, size), carve[int32](&c.arena, size+1)[:0]
	c.signatures, c.hits = carve[signature](&c.arena, size), carve[int32](&c.arena, ends)
	c.addClusters(presumeFrom)
	if !c.sign() {
		c.signatures = nil
	}
	c.listed.Store(c.clusterHits)
	threads.Spans(nodes, func(first, end int) { scanSpare(c, states, first, end) })
	if copy(c.intact, c.state); c.signatures != nil {
		c.reopenClusters()
	}
}

func criticalAmong[S state](members uint64, states *[setWord]S) (critical uint64) {
	for ; members != 0; members &= members - 1 {
		critical |= members & -members & -uint64(count(states[uint(bits.TrailingZeros64(members))%setWord] == activeFlag))
	}
	return critical
}

func (c *contraction) countClasses() (spares, critical int) {
	for w := range c.index {
		word := &c.index[w]
		word.before = [2]int32{int32(spares), int32(critical)}
		spares, critical = spares+bits.OnesCount32(word.sets[spareClass]), critical+bits.OnesCount32(word.sets[criticalClass])
	}
	return spares, critical
}

// labelClusters is union–find in which no parent comes after its child, so that one pass in order
// takes every member to its root.
func (c *contraction) labelClusters() (clusters int) {
	parents := c.clusterOf
	for i, parent := range parents {
		parents[i] = *at(parents, parent)
	}
	for _, s := range c.spans {
		from, to := s.joins.from, s.joins.to
		for i := range from { // reads that can overlap, before those that cannot
			from[i], to[i] = *at(parents, from[i]), *at(parents, to[i])
		}
		for i := range from {
			x, y := root(parents, from[i]), root(parents, to[i])
			*at(parents, max(x, y)) = min(x, y)
		}
	}
	next := c.spares
	for i, parent := range parents {
		parents[i] = next // which a root then reads back
		parents[i] = *at(parents, parent)
		next += int32(count(int(parent) == i))
	}
	return int(next - c.spares)
}

func root(parents []int32, i int32) int32 {
	for {
		parent := *at(parents, i)
		grandparent := *at(parents, parent)
		if parent == grandparent {
			return parent
		}
		*at(parents, i), i = grandparent, grandparent
	}
}

// addClusters sorts the hits by cluster. It counts in the states, which are closer together than the vertices.
func (c *contraction) addClusters(presumeFrom int) {
	counts, sizes := c.state, c.intact
	clear(counts)
	clear(sizes[c.spares:])
	tallyEach(sizes, c.clusterOf)
	c.sortClusters(sizes)
	breaking := int32(-1)
	if c.presumed = len(c.clusters) > 0 && int(sizes[c.clusters[0]]) >= presumeFrom; c.presumed {
		breaking = c.clusters[0]
	}
	for i := range c.spans {
		hits := &c.spans[i].hits
		hits.resize(labelHits(c.clusterOf, hits.from, hits.to, breaking, c.state))
		tallyEach(counts, hits.from)
	}
	end := uint32(0)
	for _, cluster := range c.clusters {
		start := end
		end += uint32(counts[cluster])
		c.vertices[cluster], counts[cluster] = vertex{start: start, end: end, size: sizes[cluster]}, int32(start)
	}
	for _, s := range c.spans {
		placeHits(counts, s.hits.from, s.hits.to, c.hits)
	}
	clear(counts[c.spares:])
	if c.clusterHits = end; c.presumed {
		c.mark(breaking, compute.Collapse)
	}
}

func tallyEach(counts, indices []int32) {
	for _, i := range indices {
		*at(counts, i)++
	}
}

// labelHits replaces each critical member by its cluster. It drops the hits of the breaking one, and marks their ends.
//
//go:noinline
func labelHits(clusterOf, from, to []int32, breaking int32, state []int32) (kept int) {
	if breaking < 0 {
		for i, member := range from {
			from[i] = *at(clusterOf, member)
		}
		return len(from)
	}
	for i, member := range from {
		cluster, spare := *at(clusterOf, member), *at(to, int32(i))
		breaks := int32(count(cluster == breaking))
		*at(from, int32(kept)), *at(to, int32(kept)) = cluster, spare
		*at(state, spare) |= markFlag * breaks
		kept += int(1 - breaks)
	}
	return kept
}

//go:noinline
func placeHits(next, clusters, spares, hits []int32) {
	for i, cluster := range clusters {
		place := *at(next, cluster)
		*at(hits, place), *at(next, cluster) = *at(spares, int32(i)), place+1
	}
}

// sortClusters is a counting sort for the small ones, which are nearly all.
func (c *contraction) sortClusters(sizes []int32) {
	const large = 128
	var next [large + 1]int32
	for _, size := range sizes[c.spares:] {
		next[min(size, large)]++
	}
	for size, start := large, int32(0); size > 0; size-- {
		next[size], start = start, start+next[size]
	}
	for i, size := range sizes[c.spares:] {
		c.clusters[next[min(size, large)]] = c.spares + int32(i)
		next[min(size, large)]++
	}
	slices.SortFunc(c.clusters[:next[large]], func(x, y int32) int { return cmp.Compare(sizes[y], sizes[x]) })
}
