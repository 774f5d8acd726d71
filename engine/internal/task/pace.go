package task

import (
	"math"

	"github.com/alliance/alliance/engine/internal/stats"
	"github.com/alliance/alliance/engine/internal/verdict"
	"github.com/alliance/alliance/internal/compute"
)

// pacer sets how fast the window moves, and the β that makes the replicas follow it. Both err on
// the gentle side: replicas that are pushed lose their loose nodes, stop flipping and jam.
type pacer struct {
	Pace   float64 // nodes a sweep
	Credit float64 // the part of a node that is still owed
	Lively bool    // so much of an alliance turns over in a sweep that it cannot jam

	// Since the coin was last reconsidered, as means over the lanes. Down is positive.
	Asked, Got, Levels float64
	Moves              int
}

// reach returns how many nodes the window may move in some sweeps, and the pacer after them.
func (p pacer) reach(sweeps int) (int32, pacer) {
	whole, rest := math.Modf(p.Credit + stats.Product(p.Pace, float64(sweeps)))
	p.Credit = rest
	return int32(whole), p
}

// setPace follows the flips of one sweep. Where few nodes of an alliance turn over, its slow parts
// are slower still, so the pace falls with the cube.
func (t *Task) setPace(flips float64) {
	const gentlest, briskest, slowest = 1.0 / 128, 0.25, 1.0 / 16
	const scale, sluggish = 0.3, 0.15 // star alone equilibrates regular networks down to this turnover
	const lively = 0.3
	turnover := flips / float64(t.Chain.Energy[0])
	share := min(max(turnover*turnover*scale, gentlest), briskest)
	if t.Mix.Slow {
		share = min(2*share, briskest)
	}
	if 2*t.Chain.Coin >= compute.CoinSides && t.spec.Sampler != Paper { // nothing jams where β < 0
		share = briskest
	}
	if turnover < sluggish && 2*t.Chain.Coin < compute.CoinSides {
		t.helpStar()
	}
	pace := max(slowest, flips*share)
	// Where other samplers take part, stiff clusters are to leave on the way, and haste would carry them down.
	hasty := t.starAlone() && t.Descent.Retreats == 0
	if hasty && 2*t.Chain.Coin >= compute.CoinSides {
		pace = max(pace, float64(t.Chain.Energy[0]/8))
	}
	t.Descent.Pacer.Lively = hasty && turnover >= lively
	t.Descent.Pacer.Pace = pace / float64(int(1)<<t.Descent.Retreats)
}

// followCoin presses harder where the replicas fall well behind the window, and eases off where
// they lean on the wall behind it.
func (t *Task) followCoin(before *compute.Chain, floor, reach int32) {
	p, challengersLead := &t.Descent.Pacer, t.Challenged && t.arrived(^verdict.Challengers)
	var asked, got, levels, lanes float64
	for lane, from := range before.Floor[:t.Lanes] {
		// One coin cannot suit two sides that are apart, so it follows one.
		if !t.Challenged || verdict.IsChallenger(lane) == challengersLead {
			asked, got = asked+float64(min(max(from-floor, -reach), reach)), got+float64(from-t.Chain.Floor[lane])
			levels, lanes = levels+float64(t.Chain.Energy[lane]-t.Chain.Floor[lane]), lanes+1
		}
	}
	p.Asked, p.Got, p.Levels, p.Moves = p.Asked+asked/lanes, p.Got+got/lanes, p.Levels+levels/lanes, p.Moves+1
	width := float64(t.Chain.Width)
	if math.Abs(p.Asked) < width/2 && p.Moves < shortestEpoch/2 {
		return
	}
	level, change, lagging := p.Levels/float64(p.Moves)/width, 0, 16.0
	// A small start cannot jam as it grows, and would not get far under a gentle coin.
	if growing := p.Asked < 0 && !challengersLead && t.Descent.Refuge == 0; growing || p.Lively {
		lagging = 2
	}
	switch {
	case p.Asked > 0 && p.Got < p.Asked/lagging && level > 0.5:
		change = -1
	case p.Asked < 0 && p.Got > p.Asked/lagging && level < 0.5:
		change = 1
	case p.Asked >= 0 && level < 0.25:
		change = 1
	case p.Asked <= 0 && level > 0.75:
		change = -1
	}
	t.Chain.Coin = min(max(t.Chain.Coin+change, 1), compute.CoinSides-1)
	*p = pacer{Pace: p.Pace, Credit: p.Credit, Lively: p.Lively}
}
