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
	var flags queryFlags
	command := &cobra.Command{
		Use:     "ladder FILE ID",
		Short:   "Tell one transaction's story, with its flow as a ladder",
		Example: "  starhash ladder trace.pcap 1668\n  starhash ladder trace.pcap 1668 --format svg > ladder.svg",
		Args:    cobra.ExactArgs(2),
	}
	decodeAsFlag(command, &flags.decodeAs)
	format := choiceFlag(command, "format", "output", "text", "svg")
	command.RunE = func(command *cobra.Command, args []string) error {
		query, err := flags.query()
		if err != nil {
			return err
		}
		return withIndex(command, args[0], query.Options, func(s *reading, capture *dissect.Capture) error {
			t := capture.Transaction(args[1])
			if t == nil {
				return fmt.Errorf("there is no transaction %q; 'starhash transactions' lists them", args[1])
			}
			flow, leg, err := explain.Load(capture, t)
			switch {
			case err != nil:
			case format.value == "svg":
				err = templates.Ladder(web.NewLadder(flow), 0, nil).Render(command.Context(), s.out)
			case isTerminal(command.OutOrStdout()):
				_, err = s.out.WriteString(render.WithoutIsolates(web.Ticket(flow, leg)))
			default:
				_, err = s.out.WriteString(web.Ticket(flow, leg))
			}
			return err
		})
	}
	return command
}
