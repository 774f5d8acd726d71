package paper

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/alliance/alliance/engine"
	"github.com/alliance/alliance/internal/dataset"
	"github.com/alliance/alliance/io/plot/panel"
	"github.com/alliance/alliance/io/result"
)

// challengerEvery makes replicas 3, 7, 11 and so on the challengers, which start on the other side.
const challengerEvery = 4

// rows gives the points to draw of a run over densities. Where its sides stayed apart, their mean
// stands for neither, so the point is that of the replicas that started as the paper's do.
func (w *work) rows(s system, purpose string, densities []float64) []engine.Point {
	f := w.sample(s, purpose, densities, w.sweep).File
	points := w.summary(f)
	for row := range points {
		if p := &points[row]; (p.Sides == "differ" || p.Sides == "coexist") && !math.IsNaN(p.PhiAbove) {
			p.Phi, p.PhiSD = stat.MeanStdDev(withoutChallengers(f, "phi", row, w.sweep), nil)
			p.Psi, p.PsiSD = stat.MeanStdDev(withoutChallengers(f, "psi", row, w.sweep), nil)
		}
	}
	return points
}

func withoutChallengers(f *result.File, name string, row int, e effort) (values []float64) {
	samples := result.Values[float64](f, "samples", name)[row*e.replicas*e.samples:]
	for replica := range e.replicas {
		if (replica+1)%challengerEvery != 0 {
			values = append(values, samples[replica*e.samples:][:e.samples]...)
		}
	}
	return values
}

func contentOf(rows ...[]engine.Point) panel.Content {
	f := &result.File{}
	dataset.AddRows(f.AddGroup("summary"), slices.Concat(rows...))
	return content(f)
}
