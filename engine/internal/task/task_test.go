package task

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/alliance/alliance/engine/internal/entropy"
	"github.com/alliance/alliance/engine/internal/verdict"
	"github.com/alliance/alliance/internal/compute"
	"github.com/alliance/alliance/internal/graph"
	"github.com/alliance/alliance/internal/machine/pool"
	"github.com/alliance/alliance/internal/rng"
	"github.com/alliance/alliance/internal/testkit"
	"github.com/alliance/alliance/kernels"
	"github.com/alliance/alliance/kernels/cluster"
	"github.com/alliance/alliance/kernels/tree"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func toolsFor(t *testing.T, generator string, k int32) *Tools {
	return toolsOn(t, graph.Uniform(testkit.Generate(t, generator).Graph, k))
}

func toolsOn(t *testing.T, m *graph.Model) *Tools {
	core, threads := m.Core(), pool.New(1)
	moves := cluster.New(core.Model, threads)
	return &Tools{
		Core: core, Threads: threads, Cluster: moves, Survey: must(Surveyed(t.Context(), moves, 1)),
		Sampler: must(must(kernels.Open("auto", nil)).Sampler(core, threads)),
		Tree:    must(tree.New(core.Model, core.Total, tree.Tree, threads)),
		Paper:   must(tree.New(core.Model, core.Total, tree.Paper, threads)),
		Overlap: func(context.Context, rng.Key, []uint64) ([]float64, error) { return nil, nil },
		Paths:   entropy.NewPaths(moves, entropy.SmallestCommunity, rng.NewKey(1, rng.Entropy)),
	}
}

// bistable has a community that no move can start, among triangles.
func bistable() *graph.Model {
	const community, nodes = 70, 700
	links := slices.Collect(testkit.RandomModel(testkit.Random(1), community, 0.5, false, 0, 0).EachLink())
	for i := int32(community); i < nodes; i += 3 {
		links = append(links, graph.Link{i, i + 1}, graph.Link{i, i + 2}, graph.Link{i + 1, i + 2})
	}
	g, _ := graph.Build(nodes, links)
	return graph.Proportional(g, big.NewRat(1, 2))
}

// reopened takes a task through the encoding of a checkpoint.
func reopened(t *testing.T, task *Task) *Task {
	var (
		stored   bytes.Buffer
		snapshot Snapshot
	)
	if err := gob.NewEncoder(&stored).Encode(must(task.Snapshot())); err != nil {
		t.Fatal(err)
	}
	if err := gob.NewDecoder(&stored).Decode(&snapshot); err != nil {
		t.Fatal(err)
	}
	task.Close()
	return must(Open(task.spec, task.tools, &snapshot))
}

// cancelledLater lets a step begin, and stops it at the given look at its context.
type cancelledLater struct {
	context.Context
	cancel func()
	looks  int
}

func (c *cancelledLater) Err() error {
	if c.looks--; c.looks == 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestATaskStoppedAtEveryStepEndsAsIfUndisturbed(t *testing.T) {
	for _, c := range []struct {
		tools         *Tools
		sampler, want string
		target        int32
		burnIn        int
	}{
		{toolsFor(t, "rr:n=200,d=6", 3), Auto, "star agree", 100, Automatic},
		{toolsFor(t, "er:n=300,d=6", 4), Auto, "star+tree", 190, 24},
		{toolsFor(t, "rr:n=100,d=6", 3), Paper, "paper", 55, 8},
		{toolsOn(t, testkit.Groups(1, 10, testkit.Variant{}).Model()), Auto, "star+cluster agree", 30, Automatic},
		{toolsOn(t, bistable()), Auto, "star+tree+cluster above dominates", 420, Automatic},
	} {
		tools := c.tools
		spec := Spec{
			Seed: 1, Target: c.target, Replicas: 5, Samples: 2, BurnIn: c.burnIn, Interval: Automatic, Sampler: c.sampler,
			Rules: compute.Rules{Collapse: big.NewRat(1, 5)}, Keep: true,
		}
		calm, stopped := must(Open(spec, tools, nil)), must(Open(spec, tools, nil))
		for calm.Phase != Done {
			must(0, calm.Step(t.Context()))
		}
		for step := 0; stopped.Phase != Done; step++ {
			ctx, cancel := context.WithCancel(t.Context())
			if stopped.Step(&cancelledLater{ctx, cancel, 2 + step%3}) != nil {
				must(0, stopped.Step(t.Context()))
			}
			if cancel(); stopped.Phase != Done {
				stopped = reopened(t, stopped)
			}
		}
		if want, got := fmt.Sprint(calm.Outcome, calm.Tally), fmt.Sprint(stopped.Outcome, stopped.Tally); got != want {
			t.Errorf("%s: %.300s, want %.300s", c.want, got, want)
		}
		if o := calm.Outcome; !strings.HasPrefix(fmt.Sprint(o.Sampler, " ", o.Sides), c.want) || len(o.Samples) != 2 {
			t.Errorf("%s: %d samples by %s, %v", c.want, len(o.Samples), o.Sampler, o.Sides)
		}
	}
}

func TestATaskOutlivesAnOverlapThatIsCutShort(t *testing.T) {
	tools, calls := toolsFor(t, "rr:n=200,d=6", 3), 0
	tools.Overlap = func(_ context.Context, _ rng.Key, active []uint64) ([]float64, error) {
		if calls++; calls == 1 {
			return nil, context.Canceled
		}
		return []float64{float64(graph.Count(testkit.Lane(active, 0)))}, nil
	}
	task := must(Open(Spec{Target: 100, Replicas: 1, Samples: 1, BurnIn: 8, Interval: 1, Sampler: Star, Rules: compute.Rules{Collapse: big.NewRat(1, 5)}}, tools, nil))
	for task.Step(t.Context()) == nil {
	}
	task = reopened(t, task)
	must(0, task.Step(t.Context()))
	if got := task.Outcome.BreakOverlap; task.Phase != Done || got[0] != float64(task.Chain.Energy[0]) {
		t.Errorf("the task is %v, and the overlap saw %v active nodes", task.Phase, got)
	}
}

// Star cannot flip this network's chains, so annealing leaves them active in every replica.
func TestTheProbeMovesReplicasThatAreStuckAlike(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a second")
	}
	shiftOn := func(generator string, k, target int32) float64 {
		tools := toolsFor(t, generator, k)
		largest, _ := tools.Core.Largest()
		spec := Spec{Seed: 1, Target: target, Replicas: 64, Samples: 1, BurnIn: 64, Interval: 1, Sampler: Star}
		task := must(Open(spec, tools, nil))
		defer task.Close()
		must(0, task.Step(t.Context()))
		task.Challenged = false
		must(0, task.startFrom(slices.Repeat([]compute.Set{compute.SetOf(largest)}, compute.Lanes)))
		for task.Phase < Sampling {
			must(0, task.Step(t.Context()))
		}
		return task.Outcome.Probe
	}
	sound, stuck := shiftOn("rr:n=2048,d=6", 3, 800), shiftOn("er:n=10000,d=6", 4, 5000)
	if math.Abs(sound) > verdict.ProbeLimit || !(stuck < -verdict.ProbeLimit) {
		t.Errorf("tree moves sound replicas by %.1f standard errors, and stuck ones by %.1f", sound, stuck)
	}
}

func TestThinnedChallengersWaitForTheOthersToComeDown(t *testing.T) {
	spec := Spec{Seed: 1, Target: 900, Replicas: 16, Samples: 1, BurnIn: Automatic, Interval: Automatic, Sampler: Auto}
	task, waits := must(Open(spec, toolsFor(t, "rr:n=4096,d=6", 3), nil)), 0
	defer task.Close()
	must(0, task.Step(t.Context()))
	_, starts := verdict.Split(slices.Clone(task.Chain.Floor[:16]))
	for task.Phase == Annealing {
		replicas, challengers := verdict.Split(task.Chain.Floor[:16])
		if slices.Min(replicas) > slices.Max(starts)+spec.Target/4 {
			if waits++; !slices.Equal(challengers, starts) {
				t.Fatalf("challengers went from %v to %v, with the others at %v", starts, challengers, replicas)
			}
		}
		must(0, task.Step(t.Context()))
	}
	if waits < 4 || slices.Min(starts) < spec.Target+100 || task.Phase != BurningIn || !task.Challenged {
		t.Errorf("%d waits from %v, and then %v", waits, starts, task.Phase)
	}
}

func TestOnlyAStartThatIsToGrowIsPressedAsSoonAsItLags(t *testing.T) {
	tools := toolsFor(t, "rr:n=200,d=6", 3)
	const goal, reach, coin = 1000, 100, 4
	for name, c := range map[string]struct {
		from, to, level, refuge int32
		want                    int
	}{
		"growing":     {500, 520, 1, 0, coin + 1},
		"keeping up":  {500, 580, 1, 0, coin},
		"descending":  {1500, 1480, 31, 0, coin},
		"backing off": {500, 520, 1, goal, coin},
	} {
		task := &Task{tools: tools, State: State{Lanes: 16, Descent: descent{Refuge: c.refuge}, Chain: compute.Chain{Width: 32, Coin: coin}}}
		before := task.Chain
		for lane := range task.Lanes {
			before.Floor[lane], task.Chain.Floor[lane], task.Chain.Energy[lane] = c.from, c.to, c.to+c.level
		}
		if task.followCoin(&before, goal, reach); task.Chain.Coin != c.want {
			t.Errorf("%s: the coin is %d, want %d", name, task.Chain.Coin, c.want)
		}
	}
}

func TestARowWhoseBurnInGaveUpIsSampledSoon(t *testing.T) {
	tools := toolsFor(t, "rr:n=200,d=6", 3)
	for capped, want := range map[bool]int{false: 600, true: starPatience} {
		task := must(Open(Spec{Target: 100, Replicas: 1, Samples: 1, BurnIn: Automatic, Interval: Automatic, Sampler: Auto}, tools, nil))
		must(0, task.Step(t.Context()))
		task.Block.Decorrelation, task.Outcome.Capped = 599.5, capped
		if task.beginSampling(); task.Outcome.Interval != want {
			t.Errorf("capped %v: an interval of %d", capped, task.Outcome.Interval)
		}
		task.Close()
	}
}
