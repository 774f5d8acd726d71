package census

import (
	"math/bits"
	"sync/atomic"

	"github.com/alliance/alliance/internal/compute"
	"github.com/alliance/alliance/internal/graph"
)

// contraction is a plain alliance in which each spare member, one with slack, is a vertex, and so is
// each critical cluster. A cluster then falls in one pass over a list, with no walk from node to node.
type contraction struct {
	loops  *Loops
	core   *graph.Model
	active compute.Set
	index  []indexWord
	spares int32 // they are the first vertices, in the order of their nodes

	clusterOf []int32 // by critical member, in the order of their nodes
	clusters  []int32 // largest first
	vertices  []vertex
	// For each vertex, those that lose a supporter with it, once for each link. The clusters' lists come
	// first, in their order. A presumed collapse, and the members that set it off, have none.
	hits        []int32
	clusterHits uint32        // where the clusters' lists end
	listed      atomic.Uint32 // where all end so far
	state       []int32       // by vertex: slackUnit·slack + flags, where a cluster has no slack
	intact      []int32       // the states before any cascade

	signatures []signature // by vertex, or nil where they do not pay

	arena   arena
	warming warming
	rooms   scratch[*scanRoom]
	spans   []span

	fallen   []int32 // the vertices whose support is withdrawn
	gone     int32   // the members in them
	most     int32   // the largest avalanche that is no collapse
	stops    int32   // the flags at which a cascade ends
	prepared uint32  // in hits, the end of the spare members that have been made ready
	presumed bool    // the largest cluster's collapse was not checked
	deferred []deferral
}

type vertex struct {
	start, end uint32 // in hits
	size       int32
	avalanche  int32 // 0 while undecided
}

// The classes of members.
const (
	spareClass = iota
	criticalClass
)

// indexWord says which of 32 nodes are of each class, and how many of that class are before them.
type indexWord struct {
	sets   [2]uint32
	before [2]int32
}

// numberOf returns twice a member's number within its class, plus the class.
func numberOf(index []indexWord, member int32) int32 {
	w, unused := at(index, member>>5), ^member&31
	class := int32(w.sets[criticalClass] << unused >> 31)
	return 2*(w.before[class]+int32(bits.OnesCount32(w.sets[class]<<unused<<1))) + class
}

// vertexOf takes what numberOf returns.
func vertexOf(clusterOf []int32, numbered int32) int32 {
	number, critical := numbered>>1, -(numbered & 1)
	return number ^ (number^*at(clusterOf, number&critical))&critical
}

// class returns the members of a class in one word of a set, and the number of the first.
func (c *contraction) class(class, w int) (set uint64, first int32) {
	low, high := &c.index[2*w], &c.index[2*w+1]
	return uint64(low.sets[class]) | uint64(high.sets[class])<<32, low.before[class]
}

// selectBreaks returns the break nodes in one word of a set.
func (c *contraction) selectBreaks(w int) (selected uint64) {
	state, clusterOf := c.state, c.clusterOf
	for set, v := c.class(spareClass, w); set != 0; set, v = set&(set-1), v+1 {
		selected |= set & -set & -uint64(*at(state, v)&markFlag>>1)
	}
	for set, i := c.class(criticalClass, w); set != 0; set, i = set&(set-1), i+1 {
		selected |= set & -set & -uint64(*at(state, *at(clusterOf, i))&markFlag>>1)
	}
	return selected
}

// selectCluster returns a cluster's members in one word of a set.
func (c *contraction) selectCluster(w int, cluster int32) (selected uint64) {
	clusterOf := c.clusterOf
	for set, i := c.class(criticalClass, w); set != 0; set, i = set&(set-1), i+1 {
		selected |= set & -set & -uint64(count(*at(clusterOf, i) == cluster))
	}
	return selected
}

func (c *contraction) isCluster(v int32) bool { return v >= c.spares }

func (c *contraction) hitBy(v int32) []int32 {
	own := at(c.vertices, v)
	return c.hits[own.start:own.end]
}
