package paper

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/alliance/alliance/io/plot/figure"
	"github.com/alliance/alliance/io/plot/panel"
)

const closedForm = "closed form"

var rho, phi, psi = figure.Var("ρ"), figure.Var("φ"), figure.Var("ψ")

// entropy is s(ρ) down to ρ₀, which is marked.
func (w *work) entropy(s system) figure.Panel {
	theory := w.curve(s)
	p, minimum := theory.Entropy(), theory.Landmark("theory", "rho_0")
	for i := range p.Series {
		line := &p.Series[i]
		if first := slices.IndexFunc(line.X, func(x float64) bool { return x > minimum }); first > 0 || first == 0 && i == 0 {
			line.X, line.Y = slices.Insert(line.X[first:], 0, minimum), slices.Insert(line.Y[first:], 0, 0)
		}
		line.Error = nil
	}
	last := &p.Series[len(p.Series)-1] // ends at the largest alliance, which is alone of its size
	last.X, last.Y = append(last.X, theory.Landmark("theory", "rho_largest")), append(last.Y, 0)
	if p.Title = s.title(); !math.IsNaN(minimum) {
		p.Series = append(p.Series, figure.Series{Label: rho + figure.Sub("0"), Colour: figure.Black, X: []float64{minimum}, Y: []float64{0}})
	}
	return p
}

func (w *work) regularEntropy() []figure.Panel {
	p := figure.Panel{Title: "rr:d=6"}
	for k := 2; k <= 4; k++ {
		one := w.entropy(regularEnsemble(k))
		p.X, p.Y = one.X, one.Y
		for _, s := range one.Series {
			if s.Colour, s.Label = figure.Colour(k-2), ""; s.Style == figure.Line {
				s.Label = fmt.Sprint("k = ", k)
			}
			p.Series = append(p.Series, s)
		}
	}
	p.Series = append(p.Series, figure.Series{Label: "convex", Style: figure.Dashed, Colour: figure.Grey}, figure.Series{Label: rho + figure.Sub("0"), Colour: figure.Black})
	return []figure.Panel{p}
}

// breaks is φ and ψ against ρ, under the bound φ = ρ.
func breaks(s system, samples panel.Content) figure.Panel {
	p, left, right, highest := samples.Breaks(), math.Inf(1), 0.0, 0.0
	for _, series := range p.Series {
		for i, y := range series.Y {
			if math.IsNaN(y) {
				continue
			}
			if left, highest = min(left, series.X[i]), max(highest, y); series.Style == figure.Points {
				right = max(right, series.X[i])
			}
		}
	}
	room := (right - left) / 12
	p.X.Min, p.X.Max = max(0, left-room), right+room
	if p.Title = s.title(); highest > left {
		ends := []float64{p.X.Min, highest}
		p.Series = slices.Insert(p.Series, 0, figure.Series{Style: figure.Dashed, Colour: figure.Grey, X: ends, Y: ends})
		p.Series = append(p.Series, figure.Series{Label: phi + " = " + rho, Style: figure.Dashed, Colour: figure.Grey})
	}
	return p
}

func (w *work) overDensities(s system, densities span) panel.Content {
	return contentOf(w.rows(s, "run", w.densities(densities)))
}

// fromBothEnds starts the densities up to the split from a small alliance, as the paper does for its
// Fig. 4. On an irregular network, annealing from above arrives there in a state that it is slow to leave.
func (w *work) fromBothEnds(s system, densities span, target, split float64) panel.Content {
	all, small := w.densities(densities), s
	small.target = target
	low := sort.Search(len(all), func(i int) bool { return all[i] > split })
	if low == 0 {
		return w.overDensities(s, densities)
	}
	return contentOf(w.rows(small, "run-below", all[:low]), w.rows(s, "run", all[low:]))
}

func (w *work) breaksWithTheory(s system, samples panel.Content) figure.Panel {
	samples.Theory = w.curve(s).File
	return breaks(s, samples)
}

func (w *work) regularK3() []figure.Panel {
	w.tippingPoints(3, 0.3885, 0.1968)
	s, densities := regular(w.regularNodes, 3), span{0.15, 0.45, 0.01, []float64{0.17, 0.185, 0.2, 0.23, 0.26, 0.29, 0.32, 0.35, 0.38, 0.41, 0.44}}
	return []figure.Panel{w.breaksWithTheory(s, w.overDensities(s, densities))}
}

func (w *work) regularK4() []figure.Panel {
	w.tippingPoints(4, 0.7585, 0.5719)
	s, densities := regular(w.regularNodes, 4), span{0.53, 0.82, 0.01, []float64{0.55, 0.58, 0.61, 0.64, 0.67, 0.7, 0.73, 0.76, 0.79, 0.82}}
	return []figure.Panel{w.breaksWithTheory(s, w.overDensities(s, densities))}
}

// tippingPoints compares both, and the exponent ζ just below each.
func (w *work) tippingPoints(k int, weak, strong float64) {
	s := regularEnsemble(k)
	theory := w.curve(s)
	for _, q := range []struct {
		name, tip string
		printed   float64
	}{{"phi", "rho_wt", weak}, {"psi", "rho_st", strong}} {
		tip := theory.Landmark("theory", q.tip)
		w.compare(s, q.tip, q.printed, tip, 0, closedForm)
		if below := w.solve(s, q.name+"-onset", []float64{rounded(tip - 1e-4), rounded(tip - 1e-5)}, 0).Floats("theory", q.name); len(below) == 2 {
			w.compare(s, "zeta of "+q.name, 1, math.Log10(below[0]/below[1]), 0, "closed form, 1e-4 and 1e-5 below "+q.tip)
		}
	}
}

func (w *work) phaseDiagram() []figure.Panel {
	const right = 0.56
	s := regularEnsemble(3)
	theory := w.curve(s)
	rows := []string{"kinetic, from " + rho + figure.Sub("k"), phi + " = 0", phi + " > 0, " + psi + " = 0", psi + " > 0"}
	p := figure.Panel{Title: s.title(), X: panel.DensityAxis, Y: figure.Axis{Names: rows}, Bands: theory.Phases()}
	p.X.Max = right
	mark := func(name string) float64 {
		x := theory.Landmark("theory", "rho_"+name)
		p.Rules = append(p.Rules, figure.Rule{Label: rho + figure.Sub(name), X: x})
		return x
	}
	stretch := func(colour figure.Colour, row, from, to float64) {
		p.Series = append(p.Series, figure.Series{Style: figure.Line, Colour: colour, X: []float64{from, to}, Y: []float64{row, row}})
	}
	minimum, strong, weak, kinetic := mark("0"), mark("st"), mark("wt"), theory.Landmark("theory", "rho_k")
	stretch(figure.Green, 1, weak, 1)
	stretch(figure.Orange, 2, strong, weak)
	stretch(figure.Red, 3, minimum, strong)
	stretch(figure.Green, 0, kinetic, 1)
	return []figure.Panel{p}
}

func (w *work) proportionalErdosRenyi() []figure.Panel {
	s, densities := w.erdosRenyi("r=0.55"), span{0.34, 0.72, 0.02, []float64{0.38, 0.41, 0.44, 0.48, 0.52, 0.56, 0.6, 0.63, 0.66, 0.7}}
	return []figure.Panel{w.breaksWithTheory(s, w.fromBothEnds(s, densities, 0.3, 0.45))}
}

func (w *work) proportionalScaleFree() []figure.Panel {
	s, densities := w.scaleFree("r=0.55"), span{0.24, 0.62, 0.02, []float64{0.25, 0.3, 0.35, 0.4, 0.44, 0.48, 0.52, 0.56, 0.6}}
	return []figure.Panel{w.breaksWithTheory(s, w.fromBothEnds(s, densities, 0.24, 0.36))}
}

func (w *work) uniformErdosRenyi() []figure.Panel {
	// The ensemble's whole curve is costly, and one Newton step, with ds/dρ = β, finds ρ₀ within its noise.
	const near = 0.15
	ensemble := generated("er:d=6", "k=4")
	if at := w.solve(ensemble, "minimum", []float64{near}, 0); w.err == nil {
		value := func(name string) float64 { return at.Floats("theory", name)[0] }
		w.compare(ensemble, "rho_0", 0.1511, near-value("entropy")/value("beta"), value("entropy_error")/value("beta"), "population dynamics")
	}
	s, densities := w.erdosRenyi("k=4"), span{0.22, 0.62, 0.02, []float64{0.26, 0.29, 0.32, 0.36, 0.4, 0.44, 0.48, 0.52, 0.56, 0.6}}
	return []figure.Panel{w.entropy(s), w.breaksWithTheory(s, w.fromBothEnds(s, densities, 0.2, 0.41))}
}
