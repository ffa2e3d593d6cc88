package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/internal/report/render"
	"starhash/templates"
	"starhash/web"
)

func ladderCommand() *cobra.Command {
	var flags captureFlags
	command := &cobra.Command{
		Use:     "ladder FILE... ID",
		Short:   "Tell one transaction's story, with its flow as a ladder",
		Example: "  starhash ladder trace.pcap 1668\n  starhash ladder trace.pcap 1668 --format svg > ladder.svg",
		Args:    cobra.MinimumNArgs(2),
	}
	flags.add(command)
	format := choiceFlag(command, "format", "output", "text", "svg")
	command.RunE = func(command *cobra.Command, args []string) error {
		query, err := flags.query()
		if err != nil {
			return err
		}
		files, id := args[:len(args)-1], args[len(args)-1]
		return flags.withIndex(command, files, query.Options, func(r *captureRun, capture *dissect.Capture) error {
			t := capture.Transaction(id)
			if t == nil {
				return fmt.Errorf("there is no transaction %q; 'starhash transactions' lists them", id)
			}
			flow, leg, err := explain.Load(capture, t)
			switch {
			case err != nil:
			case format.value == "svg":
				err = templates.Ladder(web.NewLadder(flow), 0, nil).Render(command.Context(), r.out)
			case isTerminal(command.OutOrStdout()):
				_, err = r.out.WriteString(render.WithoutIsolates(web.Ticket(flow, leg)))
			default:
				_, err = r.out.WriteString(web.Ticket(flow, leg))
			}
			return err
		})
	}
	return command
}
