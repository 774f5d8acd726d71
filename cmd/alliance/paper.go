package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/alliance/alliance/bench/paper"
	"github.com/alliance/alliance/cmd/alliance/internal/flags"
	"github.com/alliance/alliance/cmd/alliance/internal/render"
	"github.com/alliance/alliance/cmd/alliance/internal/signals"
	"github.com/alliance/alliance/engine"
	"github.com/alliance/alliance/internal/fault"
	"github.com/alliance/alliance/io/netfile"
)

func paperCommand() *cli.Command {
	const section = "Figures"
	return &cli.Command{
		Name: "paper", Action: reproducePaper,
		Usage: "reproduce the figures and the numbers of the paper",
		Description: `The paper is Wang, Cheng and Zhou, "Vulnerability and Resilience of Social Engagement:
Equilibrium Theory". --quick takes minutes, and the paper's own sizes take hours. If it is
stopped, the same command resumes.

Figures: ` + strings.Join(paper.Figures(), ", ") + `

Examples:
  alliance paper --quick -o figures
  alliance paper --figure 2b,3 -o large
  alliance paper --replicas 16 -o laptop
  alliance paper --gnutella p2p-Gnutella31.txt.gz --condmat ca-CondMat.txt.gz -o large`,
		Flags: slices.Concat(flags.Machine(), []cli.Flag{
			&cli.Uint64Flag{Name: "seed", Value: 1, Base: 10, Usage: "seed everything, the generated networks too, with `N`"},
			flags.Switch(section, "quick", "take smaller networks, and fewer densities and samples"),
			flags.Count(section, "replicas", "take `N` replicas at each density of a sweep, and scale the other runs with it", "64, or 4 with --quick"),
			flags.Text(section, "figure", "make only this `LIST` of figures, where 2 stands for 2a to 2e (default: all)"),
			flags.Text(section, "gnutella", "`FILE` is SNAP's p2p-Gnutella31, for the figure gnutella"),
			flags.Text(section, "condmat", "`FILE` is SNAP's ca-CondMat, for the figure condmat"),
			&cli.StringFlag{Category: flags.OutputSection, Name: "output", Aliases: []string{"o"}, Usage: "write the figures and their data to the folder `DIR`"},
			flags.Switch(flags.OutputSection, "force", "replace the results of other settings that the folder holds"),
			flags.JSON(),
		}),
	}
}

func paperOptions(c *cli.Context) (o paper.Options, err error) {
	if c.NArg() > 0 {
		return o, fault.Input("paper takes no argument, and %q is one; write -o DIR for the folder, and --figure 2b,2c for figures", c.Args().First())
	}
	o = paper.Options{Folder: c.String("output"), Quick: c.Bool("quick"), Force: c.Bool("force"), Seed: c.Uint64("seed")}
	if c.IsSet("figure") {
		o.Figures = strings.Split(c.String("figure"), ",")
	}
	if o.Replicas, err = flags.ReadCount(c, "replicas"); err != nil {
		return o, err
	}
	if o.Machine, err = flags.ReadMachine(c); err != nil {
		return o, err
	}
	if o.Gnutella, err = paperNetwork(c, "gnutella"); err != nil {
		return o, err
	}
	o.CondMat, err = paperNetwork(c, "condmat")
	return o, err
}

func paperNetwork(c *cli.Context, flag string) (*engine.Network, error) {
	if !c.IsSet(flag) {
		return nil, nil
	}
	n, _, err := netfile.Read(c.String(flag), netfile.Options{})
	return n, err
}

func reproducePaper(c *cli.Context) error {
	o, err := paperOptions(c)
	if err != nil {
		return err
	}
	meter := render.NewMeter()
	o.Progress = func(done float64, doing string) { meter.Update(done, doing) }
	o.Note = func(message string) {
		meter.Note(message)
		meter = render.NewMeter() // each result file has its own progress
	}
	report, err := paper.Reproduce(signals.UntilFirst(c.Context), o)
	if meter.Clear(); err != nil {
		return err
	}
	for _, f := range report.Figures {
		for _, flagged := range f.Flagged {
			render.Warn("figure %s, %s", f.Name, flagged)
		}
	}
	if slices.ContainsFunc(report.Figures, func(f paper.Figure) bool { return f.Flagged != nil }) {
		render.Note("flagged densities have open markers; to try one again, vary the command in its data file's attribute `recipe`")
	}
	if c.Bool("json") {
		return render.JSON(render.Object{{"quick", o.Quick}, {"seed", o.Seed}, {"figures", report.Figures}, {"numbers", report.Numbers}})
	}
	return render.Paper(report)
}
