// Package paper reproduces the figures and the printed numbers of Wang, Cheng and Zhou,
// "Vulnerability and Resilience of Social Engagement: Equilibrium Theory". docs/validation.md shows them.
package paper

import (
	"context"
	"errors"
	"fmt"

	"github.com/alliance/alliance/engine"
	"github.com/alliance/alliance/internal/fault"
)

// Options describe a call of Reproduce. Only Folder is required.
type Options struct {
	Folder  string
	Figures []string // some of Figures, where "2" is all of 2a to 2e; by default all that have their networks
	Quick   bool     // smaller networks, and fewer densities and samples
	Force   bool     // use a folder that holds the results of other settings, and replace them
	Seed    uint64

	// Replicas is their number at each density of a sweep: by default 64, or 4 with Quick. The runs at
	// single densities and the trajectories follow in proportion.
	Replicas int

	Gnutella, CondMat *engine.Network // SNAP's p2p-Gnutella31 and ca-CondMat, or nil

	engine.Machine

	// Progress is that of the result file which Note last announced. Both may be called from any
	// goroutine, one call at a time.
	Progress func(done float64, doing string)
	Note     func(message string)
}

// Report is what Reproduce found.
type Report struct {
	Figures []Figure
	Numbers []Number
}

// Figure is one of the paper's figures, as it is on disk.
type Figure struct {
	Name    string   `json:"name"`
	Images  []string `json:"images"`
	Data    []string `json:"data"`    // the result files that it is drawn from
	Kept    bool     `json:"kept"`    // it was finished before this call
	Flagged []string `json:"flagged"` // the densities that were not reached or not equilibrated
}

// Number is one that the paper prints, beside ours. What is not known is NaN.
type Number struct {
	Figure   string  `json:"figure"`
	System   string  `json:"system"`
	Quantity string  `json:"quantity"`
	Paper    float64 `json:"paper"`
	Ours     float64 `json:"ours"`
	Error    float64 `json:"error"`
	Method   string  `json:"method"`
}

// Reproduce computes and draws the figures, and keeps what an earlier call has finished. If ctx is
// cancelled, the error wraps engine.ErrStopped, and the same call resumes.
func Reproduce(ctx context.Context, o Options) (*Report, error) {
	if err := checkNetworks(o); err != nil {
		return nil, err
	}
	const mostReplicas = 1 << 16 // the largest runs take 16 times as many
	if o.Replicas < 0 || o.Replicas > mostReplicas {
		return nil, fault.Input("--replicas %d is out of range; give 1 to %d", o.Replicas, mostReplicas)
	}
	s := full
	if o.Quick {
		s = quick
	}
	return reproduce(ctx, o, s.withReplicas(o.Replicas))
}

func reproduce(ctx context.Context, o Options, s scale) (*Report, error) {
	chosen, err := choose(o)
	if err != nil {
		return nil, err
	}
	if err := (engine.Options{Rho: []float64{1}, Machine: o.Machine}).Check(); err != nil {
		return nil, err
	}
	w := &work{ctx: ctx, Options: o, scale: s}
	unlock, err := w.claimFolder()
	if err != nil {
		return nil, err
	}
	defer unlock()
	report := &Report{}
	for _, e := range chosen {
		if e.needs != "" && o.given(e.needs) == nil {
			w.note("the figure %s is left out, for want of --%s FILE", e.name, e.needs)
			continue
		}
		w.figure, w.numbers = Figure{Name: e.name}, nil
		if w.save(e.draw(w)); w.err != nil {
			if ctx.Err() != nil && !errors.Is(w.err, engine.ErrStopped) && (errors.Is(w.err, ctx.Err()) || errors.Is(w.err, context.Cause(ctx))) {
				return nil, fmt.Errorf("%w (%w); what is finished stays in %s, and the same command resumes", engine.ErrStopped, context.Cause(ctx), o.Folder)
			}
			return nil, fmt.Errorf("figure %s: %w", e.name, w.err)
		}
		report.Figures, report.Numbers = append(report.Figures, w.figure), append(report.Numbers, w.numbers...)
	}
	return report, nil
}

// work is one call of Reproduce. It keeps the first error, after which every result is empty, so
// that the code of a figure reads as its description.
type work struct {
	ctx context.Context
	Options
	scale
	err error

	// Of the figure in hand.
	figure  Figure
	numbers []Number
}

func (w *work) note(format string, args ...any) {
	if w.Note != nil {
		w.Note(fmt.Sprintf(format, args...))
	}
}

// compare puts our value beside one that the paper prints.
func (w *work) compare(s system, quantity string, printed, ours, uncertainty float64, method string) {
	w.numbers = append(w.numbers, Number{w.figure.Name, s.String(), quantity, printed, ours, uncertainty, method})
}
