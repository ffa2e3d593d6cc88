package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/nodes"
	"starhash/internal/report/render"
	"starhash/internal/report/stats"
)

func statsCommand() *cobra.Command {
	var flags captureFlags
	var namesPath string
	command := &cobra.Command{
		Use:   "stats FILE...",
		Short: "Count flows and their answer times by service code, operation, node, error and finding",
		Example: `  starhash stats trace.pcap
  starhash stats trace.pcap -Y '*150#' --format json
  starhash stats ring-*.pcap --names nodes.csv`,
		Args: cobra.MinimumNArgs(1),
	}
	flags.addWithFilter(command)
	command.Flags().StringVar(&namesPath, "names", "", "CSV file with the names of nodes, as the Nodes page exports it")
	format := choiceFlag(command, "format", "output", "table", "json")
	command.RunE = func(command *cobra.Command, args []string) error {
		query, err := flags.query()
		if err != nil {
			return err
		}
		if namesPath != "" {
			names, err := readNodeNames(namesPath, command.ErrOrStderr())
			if err != nil {
				return fmt.Errorf("%s: %w", render.Line(namesPath), err)
			}
			query.NodeName = names.Name
		}
		return flags.withIndex(command, args, query.Options, func(r *captureRun, capture *dissect.Capture) error {
			report, err := countFlows(command.Context(), capture, query.Filter)
			if err != nil {
				return err
			}
			if summary := capture.Summary(); summary.Transactions == 0 {
				r.warn("no supplementary services were found. " + render.Holds(summary))
			}
			if format.value == "json" {
				return json.NewEncoder(r.out).Encode(report)
			}
			_, err = r.out.WriteString(report.Text())
			return err
		})
	}
	return command
}

func readNodeNames(path string, errOut io.Writer) (*nodes.Names, error) {
	raw, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	file, err := nodes.ReadCSV(raw)
	if err != nil {
		return nil, err
	}
	for _, remark := range file.Remarks {
		fmt.Fprintf(errOut, "starhash: warning: %s: %s\n", render.Line(path), remark)
	}
	return new(nodes.Names).With(file.Entries...)
}

// countFlows counts each flow of which a leg matches the filter.
func countFlows(ctx context.Context, capture *dissect.Capture, filter *dissect.Filter) (*stats.Report, error) {
	total := capture.Summary().Transactions
	matches, err := capture.MatchTransactions(ctx, filter, 0, total)
	if err != nil {
		return nil, err
	}
	counter, counted := stats.NewCounter(), make([]bool, total)
	for _, position := range matches {
		if counted[position] {
			continue
		}
		var legs []*dissect.Transaction
		for _, leg := range capture.FlowAt(position) {
			legs, counted[leg] = append(legs, capture.TransactionAt(leg)), true
		}
		counter.Add(legs)
	}
	return counter.Report(), nil
}
