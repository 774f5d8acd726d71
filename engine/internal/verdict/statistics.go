package verdict

import (
	"math"

	"github.com/alliance/alliance/engine/internal/stats"
)

// These are written out because a decision must round alike on every machine, which the vector
// code of a library does not promise.

// huge stands in for a statistic that is infinite.
const huge = 1000

// pairedZ returns the mean change from before to after, in standard errors.
func pairedZ(before, after []float64) float64 {
	changes := make([]float64, len(before))
	for i := range changes {
		changes[i] = after[i] - before[i]
	}
	mean, variance := stats.Moments(changes)
	return standardised(mean, variance/float64(len(changes)))
}

// standardised returns a value in standard errors, and is always finite.
func standardised(value, variance float64) float64 {
	if value == 0 {
		return 0
	}
	return min(max(value/math.Sqrt(variance), -huge), huge)
}

// studentLimit returns the t, from a sample of n, that is as rare as z: the Cornish–Fisher series.
func studentLimit(z float64, n int) float64 {
	square, freedom := stats.Product(z, z), float64(n-1)
	first := (square + 1) / (4 * freedom)
	second := (stats.Product(stats.Product(5, square)+16, square) + 3) / (96 * freedom * freedom)
	third := (stats.Product(stats.Product(stats.Product(3, square)+19, square)+17, square) - 15) / (384 * freedom * freedom * freedom)
	return stats.Product(z, 1+first+second+third)
}
