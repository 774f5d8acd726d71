//go:build validate

package engine

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/alliance/alliance/internal/testkit"
	"github.com/alliance/alliance/io/netfile"
)

func realNetwork(t *testing.T, name string) *Network {
	t.Helper()
	n, _, err := netfile.Read(testkit.Data(t, name), netfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func gnutella(t *testing.T) *Model { return needing(t, 4, realNetwork(t, "p2p-Gnutella31.txt")) }

func logPoint(t *testing.T, p Point) {
	t.Helper()
	t.Logf("ρ=%v %s, %s, %d sweeps: φ %.4f ± %.4f, ψ %.4f ± %.4f, critical %.5f ± %.5f %s",
		p.Rho, p.Sampler, p.Sides, p.Sweeps, p.Phi, p.PhiError, p.Psi, p.PsiError, p.Critical, p.CriticalError, p.Warning)
}

// closedForm holds the values of the infinite regular network of degree 6.
type closedForm struct {
	k                       int64
	rho, phi, psi, critical float64
}

func checkDefaults(t *testing.T, cases []closedForm, criticalTolerance float64) {
	for _, c := range cases {
		t.Run(fmt.Sprintf("k=%d,rho=%v", c.k, c.rho), func(t *testing.T) {
			p := sampled(t, needing(t, c.k, testkit.Generate(t, "rr:n=32768,d=6")), Options{Rho: []float64{c.rho}, Seed: 1}).Points[0]
			logPoint(t, p)
			if !p.Equilibrated || math.Abs(p.Phi-c.phi) > 0.006 || math.Abs(p.Psi-c.psi) > 0.02 || math.Abs(p.Critical-c.critical) > criticalTolerance {
				t.Errorf("want %+v", c)
			}
		})
	}
}

func TestValidateOrdinaryDensities(t *testing.T) {
	checkDefaults(t, []closedForm{
		{3, 0.275, 0.209898, 0, 0.188007}, {3, 0.35, 0.140168, 0, 0.217434}, {3, 0.45, 0, 0, 0.237887}, {3, 0.7, 0, 0, 0.151419},
		{4, 0.65, 0.559043, 0, 0.358909}, {4, 0.7, 0.487688, 0, 0.343133},
	}, 0.002)
}

// On a huge core the first sample is the end of burn-in, and must be as good as any other.
func TestValidateTheFirstSampleOfAHugeCore(t *testing.T) {
	const critical = 0.217434 // by the closed form
	p := sampled(t, needing(t, 3, testkit.Generate(t, "rr:n=3e5,d=6")), Options{Rho: []float64{0.35}, Replicas: 64, Samples: 1, Seed: 1}).Points[0]
	if logPoint(t, p); !p.Equilibrated || math.Abs(p.Critical-critical) > 3*p.CriticalError || p.CriticalError > 1e-4 {
		t.Errorf("want a critical fraction of %v", critical)
	}
}

func TestValidateDeepDensities(t *testing.T) {
	checkDefaults(t, []closedForm{
		{3, 0.18, 0.167209, 0.07362, 0.136787}, {4, 0.55, 0.526735, 0.243653, 0.354928}, {3, 0.15, 0.143068, 0.114669, 0.117701},
	}, 0.003)
}

// Challengers that are pushed down ahead of the other replicas jam here, and flag a sound row.
func TestValidateTheSidesMeetAtADeepDensity(t *testing.T) {
	const phi = 0.159487 // by the closed form
	p := sampled(t, needing(t, 3, testkit.Generate(t, "rr:n=32768,d=6")), Options{Rho: []float64{0.17}, Replicas: 16, Samples: 2, Seed: 1}).Points[0]
	if logPoint(t, p); !p.Equilibrated || p.Sides != "agree" || p.Sampler != "star+tree" || math.Abs(p.Phi-phi) > 3*p.PhiError {
		t.Errorf("want φ = %v, from both sides", phi)
	}
}

// Under a coin that stays gentle, this start gains under 0.02 before it is taken to have stalled.
func TestValidateASmallStartGrowsToTheAnswerFromAbove(t *testing.T) {
	m, err := Proportional(testkit.Generate(t, "sf:n=40000,d=6,gamma=3"), big.NewRat(55, 100))
	if err != nil {
		t.Fatal(err)
	}
	small, err := Minimize(t.Context(), m, MinimizeOptions{Target: 0.24, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	o := Options{Rho: []float64{0.46}, Replicas: 16, Seed: 1, NoTheory: true}
	above := sampled(t, m, o).Points[0]
	o.Start = small.Active
	p := sampled(t, m, o).Points[0]
	if logPoint(t, p); !p.Equilibrated || p.Start != "given" || math.Abs(p.Phi-above.Phi) > 3*math.Hypot(p.PhiError, above.PhiError) {
		t.Errorf("want φ = %.4f ± %.4f", above.Phi, above.PhiError)
	}
}

func TestValidateFailuresAreFlagged(t *testing.T) {
	regular := func(t *testing.T) *Model { return threeOfSix(t, 8192) }
	cliques := func(t *testing.T) *Model { return needing(t, 4, realNetwork(t, "CA-CondMat.txt")) }
	for name, c := range map[string]struct {
		model   func(*testing.T) *Model
		options Options
	}{
		"star too deep":      {regular, Options{Rho: []float64{0.15, 0.45}, Sampler: "star"}},
		"star among chains":  {gnutella, Options{Rho: []float64{0.2}, Sampler: "star"}},
		"short burn-in":      {regular, Options{Rho: []float64{0.21}, BurnIn: 2}},
		"below the smallest": {regular, Options{Rho: []float64{0.03, 0.45}}},
		"tree among cliques": {cliques, Options{Rho: []float64{0.3, 0.5}, Sampler: "tree"}},
	} {
		t.Run(name, func(t *testing.T) {
			c.options.Replicas = 8
			points := sampled(t, c.model(t), c.options).Points
			expectFlag(t, points[0], ": ")
			for i, p := range points {
				if logPoint(t, p); i > 0 && p.Samples != 32 {
					t.Errorf("ρ=%v has lost its samples", p.Rho)
				}
			}
		})
	}
}

func TestValidateStarIsRightOrFlaggedAtItsLimit(t *testing.T) {
	p := sampled(t, threeOfSix(t, 8192), Options{Rho: []float64{0.18}, Replicas: 8, Sampler: "star"}).Points[0]
	if logPoint(t, p); p.Equilibrated && math.Abs(p.Critical-0.136787) > 0.003 {
		t.Error("the critical fraction is off, and the row is not flagged")
	}
}

func TestValidateTheSamplersAgree(t *testing.T) {
	for name, c := range map[string]struct {
		model func(*testing.T) *Model
		rho   float64
	}{
		"regular":  {func(t *testing.T) *Model { return threeOfSix(t, 2048) }, 0.35},
		"lattice":  {func(t *testing.T) *Model { return needing(t, 3, testkit.Generate(t, "cubic:l=12")) }, 0.45},
		"Gnutella": {gnutella, 0.1},
	} {
		t.Run(name, func(t *testing.T) {
			m := c.model(t)
			var points []Point
			for _, sampler := range []string{"star", "auto", "tree", "paper"} {
				p := sampled(t, m, Options{Rho: []float64{c.rho}, Replicas: 24, Sampler: sampler}).Points[0]
				logPoint(t, p)
				if sampler == "star" && name == "Gnutella" { // it cannot flip that network's chains of critical nodes
					expectFlag(t, p, "the two sides have not met")
					continue
				}
				for _, q := range points {
					if !p.Equilibrated || math.Abs(p.Phi-q.Phi) > 3.5*math.Hypot(p.PhiError, q.PhiError) ||
						math.Abs(p.Critical-q.Critical) > 3.5*math.Hypot(p.CriticalError, q.CriticalError) {
						t.Errorf("%s and %s disagree", p.Sampler, q.Sampler)
					}
				}
				points = append(points, p)
			}
		})
	}
}

// Few replicas make every check weak, yet these short runs must be right on average.
func TestValidateFewReplicasAmongStiffClusters(t *testing.T) {
	const seeds = 16
	m, rho := needing(t, 4, testkit.Generate(t, "er:n=5000,d=6")), []float64{0.44}
	long := sampled(t, m, Options{Rho: rho, Replicas: 32, Samples: 32, BurnIn: 16000}).Points[0]
	var phis []float64
	for seed := range uint64(seeds) {
		phis = append(phis, sampled(t, m, Options{Rho: rho, Replicas: 4, Samples: 16, Seed: seed}).Points[0].Phi)
	}
	mean, sd := stat.MeanStdDev(phis, nil)
	standardError := stat.StdErr(sd, seeds)
	t.Logf("φ = %.4f ± %.4f, and %.4f ± %.4f after a long burn-in", mean, standardError, long.Phi, long.PhiError)
	if math.Abs(mean-long.Phi) > 3*math.Hypot(standardError, long.PhiError) {
		t.Error("they disagree")
	}
}

func TestValidateErrorBars(t *testing.T) {
	const seeds = 50
	m, pooled, flagged := threeOfSix(t, 4096), 0.0, 0
	var points []Point
	for seed := range uint64(seeds) {
		p := sampled(t, m, Options{Rho: []float64{0.33}, Replicas: 64, Seed: seed}).Points[0]
		if points, pooled = append(points, p), pooled+p.Phi/seeds; !p.Equilibrated {
			flagged++
		}
	}
	holding := func(standardErrors float64) (count int) {
		for _, p := range points {
			if math.Abs(p.Phi-pooled) <= standardErrors*p.PhiError {
				count++
			}
		}
		return count
	}
	// Bars of half the size would fail the first bound, and bars of twice the size the second.
	t.Logf("of %d intervals, %d hold the pooled mean at 2σ and %d at 1σ; %d runs are flagged", seeds, holding(2), holding(1), flagged)
	if holding(2) < 44 || holding(1) > 43 || flagged > 2 {
		t.Fail()
	}
}

// Stiff clusters make this the slowest of the ordinary cases. A long burn-in is the reference.
func TestValidateAutomaticBurnInOutlastsStiffClusters(t *testing.T) {
	m, o := needing(t, 4, testkit.Generate(t, "er:n=3000,d=6")), Options{Rho: []float64{0.4}, Replicas: 64, Samples: 8}
	with := func(burnIn int) Point {
		o.BurnIn = burnIn
		p := sampled(t, m, o).Points[0]
		logPoint(t, p)
		return p
	}
	automatic, short, long := with(0), with(160), with(12000)
	apart := func(p Point) float64 { return math.Abs(p.Phi-long.Phi) / math.Hypot(p.PhiError, long.PhiError) }
	if !automatic.Equilibrated || apart(automatic) > 3 || short.Equilibrated || apart(short) < 4 {
		t.Errorf("the automatic burn-in is %.1f standard errors from the long one, and a short one %.1f", apart(automatic), apart(short))
	}
}
