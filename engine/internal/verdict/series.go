package verdict

import (
	"math"
	"slices"

	"github.com/alliance/alliance/engine/internal/stats"
	"github.com/alliance/alliance/internal/compute"
)

// decorrelated is the overlap at which a replica counts as having forgotten its mark.
const decorrelated = 0.2

// Series holds the cheap observables of a stretch of sweeps that began with a mark.
type Series struct {
	Lanes         int
	Start, Length int
	Stride        int     // sweeps between two records
	Marked        float64 // the mean size at the mark
	Looked        int     // the sweep of the last observation
	Recorded      int     // the sweep of the last record

	Critical, Energy [][compute.Lanes]int32
	Overlap          float64 // C at the last observation
	Decorrelation    float64 // sweeps until C fell to 0.2, or 0 if it has not
}

// NewSeries begins one at the present sweep, in lanes of the given sizes.
func NewSeries(now, length int, energies []int32) Series {
	const records = 16
	s := Series{Lanes: len(energies), Start: now, Length: length, Stride: max(1, length/records), Looked: now, Recorded: now, Overlap: 1}
	for _, energy := range energies {
		s.Marked += float64(energy)
	}
	s.Marked /= float64(len(energies))
	return s
}

// Clone returns a copy.
func (s Series) Clone() Series {
	s.Critical, s.Energy = slices.Clone(s.Critical), slices.Clone(s.Energy)
	return s
}

// NextLook returns the sweep of the next observation. They come more often while C decays.
func (s *Series) NextLook() int {
	if s.Decorrelation > 0 {
		return s.Recorded + s.Stride
	}
	return min(s.Recorded+s.Stride, s.Looked+max(1, (s.Looked-s.Start)/2))
}

// Add takes an observation. C is a replica's overlap with its own past, measured against its
// overlap with the other replicas, so that it decays to 0 on an irregular network too.
func (s *Series) Add(now int, seen *compute.Observables, energies [compute.Lanes]int32) {
	var kept int64
	for _, count := range seen.Kept {
		kept += int64(count)
	}
	between, overlap := float64(seen.Pairs)/float64(s.Lanes*(s.Lanes-1)), 1.0
	// While the replicas are still alike, there is nothing to measure against.
	if own := float64(kept)/float64(s.Lanes) - between; seen.Moved > 0 && s.Marked > between {
		overlap = own / (s.Marked - between)
	}
	if s.Decorrelation == 0 && overlap <= decorrelated {
		s.Decorrelation = float64(now-s.Start) - stats.Product(float64(now-s.Looked), (decorrelated-overlap)/(s.Overlap-overlap))
	}
	s.Looked, s.Overlap = now, overlap
	if now >= s.Recorded+s.Stride {
		s.Critical, s.Energy, s.Recorded = append(s.Critical, seen.Critical), append(s.Energy, energies), now
	}
}

// Means returns each lane's mean critical count.
func (s *Series) Means() []float64 { return s.means(0, len(s.Critical)) }

func (s *Series) means(from, to int) []float64 {
	means := make([]float64, s.Lanes)
	for lane := range means {
		var sum int64
		for i := from; i < to; i++ {
			sum += int64(s.Critical[i][lane])
		}
		means[lane] = float64(sum) / float64(to-from)
	}
	return means
}

// Shift returns how far the mean critical count of some other replicas lies from that of the
// series' second half, in standard errors. The variance of one record bounds that of a replica's
// mean, however slowly it mixes.
func (s *Series) Shift(mean float64, replicas int) float64 {
	own, _ := stats.Moments(s.means(len(s.Critical)/2, len(s.Critical)))
	within, between := s.spread(1)
	return standardised(mean-own, (within+between)*(1/float64(replicas)+1/float64(s.Lanes)))
}

// drift compares the halves of the series, in standard errors.
func (s *Series) drift() float64 {
	n := len(s.Critical)
	return pairedZ(s.means(0, n/2), s.means(n-n/2, n))
}

// spread cuts each lane's series into parts, and returns the mean variance within a part and the
// variance between the parts' means.
func (s *Series) spread(parts int) (within, between float64) {
	length := len(s.Critical) / parts
	var all []float64
	for part := range parts {
		from := len(s.Critical) - (part+1)*length
		means := s.means(from, from+length)
		for _, record := range s.Critical[from : from+length] {
			for lane, mean := range means {
				within += stats.Product(float64(record[lane])-mean, float64(record[lane])-mean)
			}
		}
		all = append(all, means...)
	}
	_, between = stats.Moments(all)
	return within / float64(len(all)*length), between
}

// rHat is the split R̂ of Gelman and Rubin: 1 if the halves of all replicas agree.
func (s *Series) rHat() float64 {
	within, between := s.spread(2)
	if between == 0 {
		return 1
	}
	half := float64(len(s.Critical) / 2)
	return math.Min(math.Sqrt((within+between)/stats.Product(within, half/(half-1))), huge)
}

// effectiveSamples returns the number of independent values that one replica's series is worth.
func (s *Series) effectiveSamples() float64 {
	within, between := s.spread(1)
	if between == 0 {
		return float64(len(s.Critical))
	}
	return math.Min((within+between)/between, float64(len(s.Critical)))
}
