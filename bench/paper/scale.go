package paper

import (
	"fmt"
	"math"
)

// scale holds all that differs between the full reproduction and the quick one.
type scale struct {
	name string

	regularNodes, randomNodes, side int // of the networks that are sampled over a range of densities
	detailNodes                     int // of the regular network where few densities are wanted
	comparedNodes                   [2]int

	sweep, detail          effort
	trajectories, duration int
	patterns               int
	theoryStep             float64 // between the densities of a curve, where each costs a solution of BP

	densities func(span) []float64
}

type effort struct{ replicas, samples int }

// span gives the densities of a figure: evenly spaced in full, and a choice for the quick one.
type span struct {
	from, to, step float64
	few            []float64
}

// full has the paper's networks.
var full = scale{
	name: "full", regularNodes: 32768, randomNodes: 40000, side: 32, detailNodes: 32768, comparedNodes: [2]int{32768, 131072},
	sweep: effort{64, 32}, detail: effort{512, 32}, trajectories: 1024, duration: 256, patterns: 2300, theoryStep: 0.01,
	densities: func(s span) []float64 { return steps(s.from, s.to, s.step) },
}

var quick = scale{
	name: "quick", regularNodes: 8192, randomNodes: 5000, side: 16, detailNodes: 32768, comparedNodes: [2]int{8192, 32768},
	sweep: effort{4, 16}, detail: effort{64, 8}, trajectories: 8, duration: 96, patterns: 32, theoryStep: 0.025,
	densities: func(s span) []float64 { return s.few },
}

// withReplicas gives each density of a sweep so many replicas, and scales the other runs with it.
func (s scale) withReplicas(replicas int) scale {
	usual := s.sweep.replicas
	if replicas == 0 || replicas == usual {
		return s
	}
	s.name = fmt.Sprintf("%s, %d replicas", s.name, replicas)
	s.sweep.replicas, s.detail.replicas, s.trajectories = replicas, s.detail.replicas/usual*replicas, s.trajectories/usual*replicas
	return s
}

// steps returns round decimals, with both ends.
func steps(from, to, step float64) (values []float64) {
	for i := 0.0; from+i*step < to+step/2; i++ {
		values = append(values, rounded(from+i*step))
	}
	return values
}

func rounded(value float64) float64 { return math.Round(value*1e9) / 1e9 }
