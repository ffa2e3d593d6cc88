package main

import (
	"io"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/render"
)

func transactionsCommand() *cobra.Command {
	var flags captureFlags
	command := &cobra.Command{
		Use:   "transactions FILE...",
		Short: "List the SS transactions, calls and MAP dialogues of a capture",
		Example: `  starhash transactions trace.pcap
  starhash transactions trace.pcap.gz -Y 'tx.outcome != "ok"' --format json
  starhash transactions ring-*.pcap traces.zip
  tcpdump -U -w - sctp | starhash transactions - -Y '*100#'`,
		Args: cobra.MinimumNArgs(1),
	}
	flags.addWithFilter(command)
	format := choiceFlag(command, "format", "output", "table", "json", "csv")
	command.RunE = func(command *cobra.Command, args []string) error {
		query, err := flags.query()
		if err != nil {
			return err
		}
		query.Reuse = true
		return flags.withCapture(command, args, func(r *captureRun, in io.Reader) (dissect.Summary, error) {
			summary, err := dissect.ScanTransactions(command.Context(), in, query, transactionWriter(r, format.value))
			if err == nil && summary.Transactions == 0 {
				r.warn("no supplementary services were found. " + render.Holds(summary))
			}
			return summary, err
		})
	}
	return command
}

func transactionWriter(r *captureRun, format string) func(*dissect.Transaction) error {
	if format != "table" {
		return render.NewRows(r.out, format == "csv", false).Transaction
	}
	header := render.TableHeader + "\n"
	return func(t *dissect.Transaction) error {
		row := header + render.TableRow(t)
		header = ""
		return r.printLine(row)
	}
}
