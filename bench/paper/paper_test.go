package paper

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/alliance/alliance/engine"
	"github.com/alliance/alliance/internal/fault"
	"github.com/alliance/alliance/internal/testkit"
	"github.com/alliance/alliance/io/result"
)

// tiny samples one high density in place of each range, since that is cheap.
var tiny = scale{
	name: "tiny", regularNodes: 256, randomNodes: 200, side: 5, detailNodes: 1024, comparedNodes: [2]int{256, 512},
	sweep: effort{4, 2}, detail: effort{4, 4}, trajectories: 2, duration: 4, patterns: 2, theoryStep: 0.05,
	densities: func(span) []float64 { return []float64{0.85} },
}

// attempt returns the names of the files that it computed too.
func attempt(ctx context.Context, o Options, s scale) (r *Report, computed []string, err error) {
	o.Note = func(message string) {
		if _, path, found := strings.Cut(message, "computing "); found {
			computed = append(computed, filepath.Base(path))
		}
	}
	r, err = reproduce(ctx, o, s)
	return r, computed, err
}

func finish(t *testing.T, o Options, s scale) (*Report, []string) {
	t.Helper()
	r, computed, err := attempt(t.Context(), o, s)
	if err != nil {
		t.Fatal(err)
	}
	return r, computed
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func write(t *testing.T, path string) {
	t.Helper()
	if err := os.WriteFile(path, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestEveryFigureIsDrawnAndTheTheoryGivesThePrintedNumbers(t *testing.T) {
	if testing.Short() {
		t.Skip("takes some seconds")
	}
	standIn := testkit.Generate(t, "er:n=200,d=16")
	r, _ := finish(t, Options{Folder: t.TempDir(), Seed: 1, Gnutella: standIn, CondMat: standIn}, tiny)
	if len(r.Figures) != len(catalogue) {
		t.Errorf("%d figures", len(r.Figures))
	}
	for _, f := range r.Figures {
		if svg := read(t, f.Images[1]); f.Kept || len(f.Data) == 0 || !strings.Contains(svg, "<path") || strings.Contains(svg, "NaN") {
			t.Errorf("%+v", f)
		}
	}
	checked := 0
	for _, n := range r.Numbers {
		tolerance := 0.5e-4 // of the last printed digit
		if n.Method != closedForm {
			tolerance = 1e-3 + 3*n.Error
		}
		if n.Paper == 0.7585 { // rounded twice: the equations give 0.75844982, solved apart to 40 digits
			n.Paper, tolerance = 0.75844982, 1e-8
		}
		if strings.HasPrefix(n.Method, closedForm) || n.Quantity == "rho_0" {
			if checked++; !(math.Abs(n.Ours-n.Paper) <= tolerance) {
				t.Errorf("%+v", n)
			}
		}
	}
	if checked != 15 {
		t.Errorf("%d numbers are by theory", checked)
	}
}

func TestAStoppedCallKeepsWhatItFinished(t *testing.T) {
	o := Options{Folder: t.TempDir(), Figures: []string{"3a", "lattice"}}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	o.Progress = func(float64, string) {
		if _, err := os.Stat(filepath.Join(o.Folder, "3a.svg")); err == nil {
			stop()
		}
	}
	if _, _, err := attempt(ctx, o, tiny); !errors.Is(err, engine.ErrStopped) {
		t.Fatalf("got %v", err)
	}
	r, computed := finish(t, o, tiny)
	if !r.Figures[0].Kept || r.Figures[1].Kept || !slices.Equal(computed, []string{"cubic-k4-run.h5"}) {
		t.Errorf("%+v, having computed %v", r.Figures, computed)
	}
	resumed := read(t, o.Folder, "lattice.svg")

	write(t, r.Figures[1].Data[0])
	if r, computed = finish(t, o, tiny); len(computed) != 1 || r.Figures[1].Kept || read(t, o.Folder, "lattice.svg") != resumed {
		t.Errorf("after damage: %+v, having computed %v", r.Figures, computed)
	}
}

func TestOnlyForceReplacesOtherWork(t *testing.T) {
	o := Options{Folder: t.TempDir(), Figures: []string{"lattice"}, Seed: 1}
	write(t, filepath.Join(o.Folder, "2b.png"))
	for _, o.Seed = range []uint64{1, 2} {
		o.Force = false
		if _, computed, err := attempt(t.Context(), o, tiny); !fault.IsInput(err) || computed != nil {
			t.Fatalf("seed %d: got %v, having computed %v", o.Seed, err, computed)
		}
		o.Force = true
		r, _ := finish(t, o, tiny)
		if f, err := result.Read(r.Figures[0].Data[0]); err != nil || f.Get("seed") != o.Seed || r.Figures[0].Kept {
			t.Errorf("seed %d: %+v, %v", o.Seed, r.Figures, err)
		}
	}
}

func TestReplicasScaleTheRunsAndAreAmongAFoldersSettings(t *testing.T) {
	if s := full.withReplicas(16); s.sweep != (effort{16, 32}) || s.detail != (effort{128, 32}) || s.trajectories != 256 || s.regularNodes != 32768 {
		t.Errorf("%+v", s)
	}
	o := Options{Folder: t.TempDir(), Figures: []string{"lattice"}}
	r, _ := finish(t, o, tiny.withReplicas(7))
	if f, err := result.Read(r.Figures[0].Data[0]); err != nil || len(result.Values[float64](f, "samples", "phi")) != 7*2 {
		t.Errorf("%+v, %v", r.Figures, err)
	}
	if _, computed, err := attempt(t.Context(), o, tiny); !fault.IsInput(err) || computed != nil {
		t.Errorf("other replicas: got %v, having computed %v", err, computed)
	}
	if quick.withReplicas(4).name != quick.name {
		t.Error("the default number is taken for another setting")
	}
}

func TestFlaggedDensitiesAreReportedAndCountForNothing(t *testing.T) {
	s := tiny
	s.densities = func(span) []float64 { return []float64{0.99} } // above the largest alliance
	r, _ := finish(t, Options{Folder: t.TempDir(), Figures: []string{"sf-k4"}}, s)
	if flagged := r.Figures[0].Flagged; len(flagged) != 1 || !strings.Contains(flagged[0], "ρ=0.99") || !math.IsNaN(r.Numbers[0].Ours) {
		t.Errorf("%+v", r)
	}
}

func TestBadOptionsLeaveNoFolder(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new")
	for want, o := range map[string]Options{
		"-o DIR":          {},
		`"2f" is unknown`: {Folder: folder, Figures: []string{"2", "2f"}},
		"--gnutella FILE": {Folder: folder, Figures: []string{"gnutella"}},
		"has 10 nodes":    {Folder: folder, CondMat: testkit.Generate(t, "rr:n=10,d=4")},
		"--replicas -1":   {Folder: folder, Replicas: -1},
		"abacus":          {Folder: folder, Machine: engine.Machine{Backend: "abacus"}},
	} {
		_, err := Reproduce(t.Context(), o)
		if _, missing := os.Stat(folder); !fault.IsInput(err) || !strings.Contains(err.Error(), want) || missing == nil {
			t.Errorf("want %s, got %v", want, err)
		}
	}
}

func TestHistogramOfEvenValuesIsFlat(t *testing.T) {
	values := []float64{math.NaN()}
	for i := range 30 {
		values = append(values, float64(i)/30)
	}
	s := histogram(values, 30, 3)
	if len(s.Y) != 10 || s.X[0] != 1.0/30 || slices.ContainsFunc(s.Y, func(y float64) bool { return math.Abs(y-1) > 1e-12 }) {
		t.Errorf("%+v", s)
	}
}

func TestLowDensitiesStartFromBelow(t *testing.T) {
	s := tiny
	s.densities = func(span) []float64 { return []float64{0.7, 0.85} }
	w := &work{ctx: t.Context(), Options: Options{Folder: t.TempDir()}, scale: s}
	unlock, err := w.claimFolder()
	if err != nil {
		t.Fatal(err)
	}
	defer unlock()
	points := w.summary(w.fromBothEnds(regular(256, 3), span{}, 0.2, 0.8).File)
	if w.err != nil || len(points) != 2 || points[0].Start != "given" || points[1].Start != "above" || len(w.figure.Data) != 2 {
		t.Errorf("%+v, %v", points, w.err)
	}
}

// A challenger that has lost a region of the lattice never regains it, and has few break nodes.
func TestSidesThatStayApartAreNotDrawnAsTheirMean(t *testing.T) {
	if testing.Short() {
		t.Skip("takes two seconds")
	}
	s := tiny
	s.sweep = effort{16, 2}
	w := &work{ctx: t.Context(), Options: Options{Folder: t.TempDir(), Seed: 1}, scale: s}
	unlock, err := w.claimFolder()
	if err != nil {
		t.Fatal(err)
	}
	defer unlock()
	lattice, densities := generated("cubic:l=16", "k=4"), []float64{0.66, 0.9}
	drawn, whole := w.rows(lattice, "run", densities), w.summary(w.sample(lattice, "run", densities, s.sweep).File)
	if w.err != nil {
		t.Fatal(w.err)
	}
	if d, all := drawn[0], whole[0]; d.Equilibrated || math.Abs(d.Phi-all.PhiAbove) > 1e-9 || d.Phi < all.Phi+0.03 || d.PhiSD > all.PhiSD/2 {
		t.Errorf("drew %+v of %+v", d, all)
	}
	if d, all := drawn[1], whole[1]; !d.Equilibrated || d.Phi != all.Phi || d.PhiSD != all.PhiSD {
		t.Errorf("drew %+v of %+v", d, all)
	}
}
