package main

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/render"
)

func framesCommand() *cobra.Command {
	var flags captureFlags
	var fields []string
	var tree bool
	command := &cobra.Command{
		Use:   "frames FILE...",
		Short: "List the frames of a capture, their fields or their trees",
		Example: `  starhash frames trace.pcap -Y 'gsm_old.localValue == 59' --tree
  starhash frames trace.pcap -Y gsm_map.ussd_string -e frame.number -e gsm_map.ussd_string`,
		Args: cobra.MinimumNArgs(1),
	}
	flags.addWithFilter(command)
	command.Flags().StringArrayVarP(&fields, "field", "e", nil, "print this field, as tshark -T fields does (repeatable)")
	command.Flags().BoolVar(&tree, "tree", false, "print each frame's decoded tree")
	command.MarkFlagsMutuallyExclusive("field", "tree")
	cobra.CheckErr(command.RegisterFlagCompletionFunc("field", completeField))
	format := choiceFlag(command, "format", "output", "text", "json", "csv")
	command.RunE = func(command *cobra.Command, args []string) error {
		query, err := flags.query()
		if err != nil {
			return err
		}
		query.Fields, query.Tree = fields, tree
		return flags.withCapture(command, args, func(r *captureRun, in io.Reader) (dissect.Summary, error) {
			return dissect.ScanFrames(command.Context(), in, query, frameWriter(r, format.value, fields))
		})
	}
	return command
}

func frameWriter(r *captureRun, format string, fields []string) func(*dissect.Frame) error {
	switch {
	case fields != nil:
		return fieldWriter(r, format, fields)
	case format != "text":
		return render.NewRows(r.out, format == "csv", true).Frame
	}
	return func(f *dissect.Frame) error {
		if err := r.printLine(render.FrameRow(f)); err != nil {
			return err
		}
		return render.Tree(r.out, f.Tree, 2)
	}
}

func fieldWriter(r *captureRun, format string, fields []string) func(*dissect.Frame) error {
	cells := func(f *dissect.Frame, clean func(string) string) []string {
		row := make([]string, len(f.Values))
		for i, values := range f.Values {
			row[i] = clean(strings.Join(values, ","))
		}
		return row
	}
	switch format {
	case "json":
		encoder := render.JSONLines(r.out)
		return func(f *dissect.Frame) error {
			object := map[string][]string{}
			for i, name := range fields {
				object[name] = f.Values[i]
			}
			return encoder.Encode(object)
		}
	case "csv":
		table := render.NewCSV(r.out, fields...)
		return func(f *dissect.Frame) error { return table.Row(cells(f, strings.Clone)...) }
	}
	return func(f *dissect.Frame) error { return r.printLine(strings.Join(cells(f, render.Line), "\t")) }
}
