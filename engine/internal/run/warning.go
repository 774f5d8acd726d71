package run

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/alliance/alliance/engine/internal/task"
	"github.com/alliance/alliance/engine/internal/verdict"
)

// warning says why a row is flagged and what to try, or is empty.
func (p *Point) warning(network *outline, plan *Plan, outcomes []*task.Outcome, failed verdict.Check) string {
	switch {
	case network.largest() == 0:
		return "there is no alliance at all with these thresholds; lower them"
	case !network.holds(p.Rho):
		return fmt.Sprintf("it is above the largest alliance, which has %d nodes (ρ=%.4g); ask for a lower density", network.largest(), p.RhoNearest)
	case len(outcomes) == 0:
		return "its samples are in other shards; `alliance merge` joins them"
	case !p.Reached:
		missed := outcomes[slices.IndexFunc(outcomes, func(o *task.Outcome) bool { return !o.Reached })]
		return p.unreached(plan, missed, network.sizeAt(p.Rho), network.Anchors)
	case failed != 0:
		return "not equilibrated: " + strings.Join(p.causes(failed, plan), "; ") + ". " + p.remedy(failed, plan)
	}
	return ""
}

func (p *Point) unreached(plan *Plan, missed *task.Outcome, target, anchors int) string {
	target, nearest := target+anchors, int(missed.Nearest)+anchors
	who, end, try := "not reached", "lowest", "There may be no alliance so small: see `alliance theory` for ρ₀, or `alliance minimize`"
	if p.Samples > 0 {
		who = "not reached by every replica"
	}
	switch {
	case missed.Missed == task.Impossible:
		return fmt.Sprintf("no alliance has size %d; the nearest size that one may have is %d (ρ=%.4g)", target, nearest, p.RhoNearest)
	case missed.Missed == task.Unvisited && plan.Sampler == task.Paper:
		return fmt.Sprintf("%s: the replicas sit at ρ=%.4g instead. %s", who, p.RhoNearest, paperRemedy)
	case missed.Missed == task.Unvisited:
		return fmt.Sprintf("%s: the replicas came to %d nodes (ρ=%.4g), but not to %d. There may be no alliance of that size: try a density beside it",
			who, nearest, p.RhoNearest, target)
	case p.RhoNearest < p.Rho:
		end, try = "highest", "Try a larger --start, or none"
	case plan.Sampler == task.Star || plan.Sampler == task.Paper:
		try = "Try --sampler auto"
	}
	return fmt.Sprintf("%s: the %s density reached was %.4g, where %.1f%% of the alliance never flipped. %s", who, end, p.RhoNearest, 100*p.NeverFlipped, try)
}

const paperRemedy = "The paper's one-sided demon cannot hold a density above the entropy's maximum: try --sampler auto"

// apart gives each side's values, as far as they are known.
func (p *Point) apart(plan *Plan) string {
	text, above, below := "the two sides have not met", "from above", "from below"
	if p.Sides == verdict.Coexist.String() {
		text = "the two sides do not meet, and neither has clearly more entropy"
	}
	if plan.Start != LargestStart {
		above, below = "from --start", "for the challengers"
	}
	var values []string
	for _, v := range []struct {
		name         string
		above, below float64
	}{{"the critical fraction", p.CriticalAbove, p.CriticalBelow}, {"φ", p.PhiAbove, p.PhiBelow}, {"β", p.BetaAbove, p.BetaBelow}} {
		if !math.IsNaN(v.above + v.below) {
			values = append(values, fmt.Sprintf("%s is %.4g %s and %.4g %s", v.name, v.above, above, v.below, below))
		}
	}
	if len(values) == 0 {
		return text + " (only the side from below reached the density, and the row has its values)"
	}
	gap := ""
	if p.SidesGap > 0 { // challengers that each lack other nodes show none
		gap = fmt.Sprintf("they differ in %.2g%% of the nodes; ", 100*p.SidesGap)
	}
	return fmt.Sprintf("%s (%s%s)", text, gap, strings.Join(values, ", "))
}

func (p *Point) causes(failed verdict.Check, plan *Plan) (causes []string) {
	for _, cause := range []struct {
		check verdict.Check
		text  string
	}{
		{verdict.Apart, p.apart(plan)},
		{verdict.OffDensity, "some replicas would not stay at the density"},
		{verdict.ShortBurnIn, fmt.Sprintf("a burn-in of %d sweeps is under two decorrelation times", p.BurnIn)},
		{verdict.Unsettled, fmt.Sprintf("burn-in gave up after %d sweeps", p.BurnIn)},
		{verdict.Frozen, fmt.Sprintf("%.2f%% of the alliance never flipped", 100*p.NeverFlipped)},
		{verdict.Confined, fmt.Sprintf("%.2f%% of the largest alliance never joined these replicas", 100*p.BeyondReach)},
		{verdict.Stuck, fmt.Sprintf("the tree sampler moves the critical fraction by %.1f standard errors", math.Abs(p.Probe))},
		{verdict.Drifting, fmt.Sprintf("the critical fraction drifts by %.1f standard errors", math.Abs(p.Drift))},
		{verdict.Correlated, fmt.Sprintf("the overlap with the past is still %.2f", p.Overlap)},
		{verdict.Lingering, fmt.Sprintf("%.1f%% of the start was still remembered after burn-in", 100*p.Memory)},
		{verdict.Disagreeing, fmt.Sprintf("the replicas disagree (R̂ = %.2f)", p.RHat)},
		{verdict.FewSamples, "a replica's series is worth under two independent values"},
	} {
		if failed&cause.check != 0 {
			causes = append(causes, cause.text)
		}
	}
	return causes
}

func (p *Point) remedy(failed verdict.Check, plan *Plan) string {
	switch {
	case failed&verdict.OffDensity != 0 && plan.Sampler == task.Paper:
		return paperRemedy
	case plan.Sampler != task.Auto && plan.Sampler != task.Cluster:
		return "Try --sampler auto, with automatic burn-in"
	case p.Sides == verdict.Coexist.String():
		return "In equilibrium some communities may be on and others off: try a higher density, or --shuffle as a control"
	case failed&(verdict.Confined|verdict.Apart) != 0 && plan.Start != LargestStart:
		return "Try a larger --start, or none"
	case plan.BurnIn != task.Automatic:
		return "Try a longer --burn-in, or leave it out"
	}
	return "Try a higher density, or a --burn-in several times as long"
}
