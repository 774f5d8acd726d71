package census

import "github.com/alliance/alliance/internal/machine/prefetch"

const (
	warmBatch = 128 // the vertices that are warmed together, so that the reads of each step overlap
	headHits  = 32  // the hits of each that are followed further
)

// warming is the working memory of a contraction's prefetching.
type warming struct{ vertices, ends, heads []int32 }

// prepare warms what the cascades of the next spare members that the clusters hit will read. Each of
// those would wait for one read after another: a list, its states, a cluster, its list, and those states.
func (c *contraction) prepare(from, end uint32) {
	const cachedVertices = 1 << 13
	if c.signatures == nil { // every cluster will have its turn
		end = c.clusterHits
	}
	if c.prepared = min(from+warmBatch, end); len(c.vertices) < cachedVertices {
		return
	}
	some := c.hits[from:c.prepared]
	prefetch.Items(c.vertices, some)
	undecided := c.warming.choose(some, func(v int32) bool { return at(c.vertices, v).avalanche == 0 })
	prefetch.Items(c.state, undecided)
	clusters := c.warming.choose(c.warmHeads(undecided), c.isCluster)
	prefetch.Items(c.vertices, clusters)
	c.warmHeads(clusters)
}

// choose has no branch, since its test is as good as random.
func (w *warming) choose(vertices []int32, wanted func(int32) bool) []int32 {
	w.vertices = append(w.vertices[:0], vertices...)
	found := int32(0)
	for _, v := range vertices {
		*at(w.vertices, found) = v
		found += int32(count(wanted(v)))
	}
	return w.vertices[:found]
}

// warmHeads warms the first hits of some vertices and the states that those hit, and returns the hits.
func (c *contraction) warmHeads(vertices []int32) []int32 {
	c.warm(vertices)
	ends, heads := c.warming.ends, c.warming.heads[:0]
	for i := 0; i < len(ends); i += 2 {
		heads = append(heads, c.hits[uint32(ends[i]):uint32(ends[i+1])]...)
	}
	prefetch.Items(c.state, heads)
	c.warming.heads = heads
	return heads
}

// warm asks for the first hits of some vertices, and notes where each one's start and end.
func (c *contraction) warm(vertices []int32) {
	ends := c.warming.ends[:0]
	for _, v := range vertices {
		own := at(c.vertices, v)
		ends = append(ends, int32(own.start), int32(min(own.end, own.start+headHits)))
	}
	prefetch.Items(c.hits, ends)
	c.warming.ends = ends
}
