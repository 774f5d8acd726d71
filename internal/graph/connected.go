package graph

import "iter"

// EachPart yields the connected parts of a set of nodes, each from its lowest node on, breadth first.
// It empties the set.
func (g *Graph) EachPart(set []bool) iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		for root := range int32(len(set)) {
			if !set[root] {
				continue
			}
			part := []int32{root}
			set[root] = false
			for next := 0; next < len(part); next++ {
				for _, j := range g.Neighbours(part[next]) {
					if set[j] {
						part, set[j] = append(part, j), false
					}
				}
			}
			if !yield(part) {
				return
			}
		}
	}
}
