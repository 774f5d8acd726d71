package task

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/alliance/alliance/internal/graph"
)

// nearestSize reports whether an alliance may have a size in the band. If it is proved that none has,
// it returns the nearest size that is not ruled out. An alliance is one of each connected part of
// the core, so its size is a sum of theirs.
func nearestSize(core *graph.Model, band window) (nearest int32, possible bool) {
	const largestTried = 1 << 12 // on a larger core the band is wide, and the proof dear
	if core.Nodes() > largestTried {
		return 0, true
	}
	sums, removal := big.NewInt(1), graph.NewRemoval(core)
	for part := range core.EachPart(slices.Repeat([]bool{true}, core.Nodes())) {
		next := new(big.Int).Set(sums)
		for _, size := range sizesOf(core, part, removal) {
			next.Or(next, new(big.Int).Lsh(sums, uint(size)))
		}
		sums = next
	}
	for away := int32(0); ; away++ {
		for _, size := range []int32{band.Floor + band.Width/2 + away, band.Floor + band.Width/2 - away} {
			if size > 0 && sums.Bit(int(size)) == 1 {
				return size, band.holds(size)
			}
		}
	}
}

// sizesOf lists the sizes of a connected part's alliances. A large part is allowed all from a node
// with its supporters to the second largest alliance.
func sizesOf(core *graph.Model, part []int32, removal *graph.Removal) (sizes []int) {
	const largestEnumerated = 14
	if len(part) <= largestEnumerated {
		return enumeratedSizes(core, part)
	}
	smallest, leastLoss := len(part), len(part)
	for _, i := range part {
		heaviest := int32(1)
		for slot := core.Offsets[i]; slot < core.Offsets[i+1]; slot++ {
			heaviest = max(heaviest, core.Got(slot))
		}
		smallest = min(smallest, 1+int((core.Threshold[i]+heaviest-1)/heaviest))
		if removal.Topple(i, func(int32) bool { return len(removal.Fallen) < leastLoss }) {
			leastLoss = len(removal.Fallen)
		}
		removal.Undo()
	}
	for size := smallest; size <= len(part)-leastLoss; size++ {
		sizes = append(sizes, size)
	}
	return append(sizes, len(part))
}

func enumeratedSizes(core *graph.Model, part []int32) (sizes []int) {
	active, found := make([]bool, core.Nodes()), make([]bool, len(part)+1)
	for set := uint(1); set < 1<<len(part); set++ {
		size := bits.OnesCount(set)
		if found[size] {
			continue
		}
		for bit, i := range part {
			active[i] = set>>bit&1 == 1
		}
		found[size] = true
		for rest := set; rest != 0 && found[size]; rest &= rest - 1 {
			found[size] = core.Slack(active, part[bits.TrailingZeros(rest)]) >= 0
		}
		if found[size] {
			sizes = append(sizes, size)
		}
	}
	return sizes
}
