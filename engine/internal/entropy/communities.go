package entropy

import (
	"slices"

	"github.com/alliance/alliance/internal/graph"
)

// SmallestCommunity is the size from which a group may be beyond the cluster move: the width of the
// usual window, once a wall has been moved in as far as it goes.
const SmallestCommunity = 20

// Contested returns the large connected groups of the nodes that one side usually has, but that the
// other was never seen to have, nor could persuade with all that it was seen to have.
func Contested(core *graph.Model, usual, seen []bool) [][]int32 {
	lacking := make([]bool, len(seen))
	for i := range lacking {
		lacking[i] = usual[i] && !seen[i] && core.Slack(seen, int32(i)) < 0
	}
	var groups [][]int32
	for group := range core.EachPart(lacking) {
		if len(group) >= SmallestCommunity {
			groups = append(groups, group)
		}
	}
	return groups
}

// Dense reports whether a group's nodes have three neighbours inside it on average. A sparser one is
// mostly trees, which the moves can grow again in time.
func Dense(g *graph.Graph, group []int32) bool {
	sorted, ends := slices.Sorted(slices.Values(group)), 0
	for _, i := range group {
		for _, j := range g.Neighbours(i) {
			if _, inside := slices.BinarySearch(sorted, j); inside {
				ends++
			}
		}
	}
	return ends >= 3*len(group)
}

// communities parts connected groups by label propagation (Raghavan, Albert and Kumara, 2007), since
// a few links between two communities do not make them come and go together. Within a group, those
// that are too small to be bistable alone count as one with the largest.
func communities(g *graph.Graph, groups [][]int32) (parts [][]int32) {
	const rounds = 8
	label, votes := slices.Repeat([]int32{-1}, g.Nodes()), make([]int32, g.Nodes())
	for _, group := range groups {
		for _, i := range group {
			label[i] = i
		}
		// Starting from the lowest degree keeps a hub's label from flooding all.
		order := slices.Clone(group)
		slices.SortStableFunc(order, func(i, j int32) int { return g.Degree(i) - g.Degree(j) })
		for range rounds {
			for _, i := range order {
				label[i] = commonestLabel(g.Neighbours(i), label, votes, label[i])
			}
		}
		parts = append(parts, byLabel(group, label)...)
	}
	return parts
}

// commonestLabel keeps a node's own label in a tie. The votes are all 0 before and after.
func commonestLabel(neighbours, label, votes []int32, own int32) int32 {
	best := own
	for _, j := range neighbours {
		if label[j] >= 0 {
			votes[label[j]]++
		}
	}
	for _, j := range neighbours {
		if label[j] >= 0 && votes[label[j]] > votes[best] {
			best = label[j]
		}
	}
	for _, j := range neighbours {
		if label[j] >= 0 {
			votes[label[j]] = 0
		}
	}
	return best
}

func byLabel(group, label []int32) (parts [][]int32) {
	members := map[int32][]int32{}
	var labels []int32
	for _, i := range group {
		if members[label[i]] == nil {
			labels = append(labels, label[i])
		}
		members[label[i]] = append(members[label[i]], i)
	}
	slices.SortStableFunc(labels, func(a, b int32) int { return len(members[b]) - len(members[a]) })
	for _, l := range labels {
		if len(parts) == 0 || len(members[l]) >= SmallestCommunity {
			parts = append(parts, members[l])
		} else {
			parts[0] = append(parts[0], members[l]...)
		}
	}
	return parts
}
