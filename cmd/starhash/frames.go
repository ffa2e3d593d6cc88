package main

import (
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/render"
)

// frameOutput says how frames are printed.
type frameOutput struct {
	format string
	fields []string
	layout fieldLayout
	// row, tree and hex are the parts of the text format.
	row, tree, hex bool
}

func framesCommand() *cobra.Command {
	var flags captureFlags
	var tshark tsharkFlags
	output := frameOutput{layout: fieldLayout{separator: "\t", aggregator: ",", occurrence: "a"}}
	command := &cobra.Command{
		Use:   "frames FILE...",
		Short: "List the frames of a capture, their fields or their trees",
		Example: `  starhash frames trace.pcap -Y 'gsm_old.localValue == 59' --tree
  starhash frames trace.pcap -Y gsm_map.ussd_string -e frame.number -e gsm_map.ussd_string
  starhash frames -n -r trace.pcap -Y tcap -T fields -E header=y -E separator=, -e frame.time -e tcap.otid`,
		Args: func(command *cobra.Command, args []string) error {
			return cobra.MinimumNArgs(1)(command, append(args, tshark.files...))
		},
	}
	flags.addWithFilter(command)
	command.Flags().StringArrayVarP(&output.fields, "field", "e", nil, "print this field, as tshark -T fields does (repeatable)")
	command.Flags().BoolVarP(&output.tree, "tree", "V", false, "print each frame's decoded tree")
	command.Flags().BoolVarP(&output.hex, "hex", "x", false, "print each frame's bytes")
	command.Flags().BoolVarP(&output.row, "print", "P", false, "with -x, print each frame's row too")
	command.Flags().VarP(&output.layout, "field-option", "E", "header=y|n, separator=/t|/s|TEXT, aggregator=/s|TEXT, occurrence=f|l|a, quote=d|s|n or bom=y|n (repeatable)")
	command.MarkFlagsMutuallyExclusive("field", "tree")
	command.MarkFlagsMutuallyExclusive("field", "hex")
	cobra.CheckErr(command.RegisterFlagCompletionFunc("field", completeField))
	format := choiceFlag(command, "format", "output", "text", "json", "csv")
	tshark.add(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		query, err := flags.query()
		if err != nil {
			return err
		}
		if output.format, err = tshark.format(format.value, output.fields); err != nil {
			return usageError{err}
		}
		query.Fields, query.Tree, output.row = output.fields, output.tree || output.hex, output.row || output.tree || !output.hex
		query.Outline, query.Limit = output.format == "text", int(min(tshark.count, math.MaxInt))
		return flags.withCapture(command, append(args, tshark.files...), func(r *captureRun, in io.Reader) (dissect.Summary, error) {
			write, err := output.writer(r)
			if err != nil {
				return dissect.Summary{}, err
			}
			return dissect.ScanFrames(command.Context(), in, query, tshark.flushing(r, write))
		})
	}
	return command
}

func (o *frameOutput) writer(r *captureRun) (func(*dissect.Frame) error, error) {
	switch {
	case o.fields != nil:
		return o.fieldWriter(r)
	case o.format != "text":
		return render.NewRows(r.out, o.format == "csv", true).Frame, nil
	}
	return func(f *dissect.Frame) error {
		text := r.out.AvailableBuffer()
		if o.row {
			text = render.AppendFrameRow(text, f)
		}
		if o.tree {
			text = render.AppendTree(text, f.Tree, 2)
		}
		if o.hex {
			text = appendHexDump(text, f.Sources)
		}
		return r.print(text)
	}, nil
}

func (o *frameOutput) fieldWriter(r *captureRun) (func(*dissect.Frame) error, error) {
	switch o.format {
	case "json":
		encoder := render.JSONLines(r.out)
		return func(f *dissect.Frame) error { return encoder.Encode(render.ValuesByName(o.fields, f)) }, nil
	case "csv":
		table := render.NewCSV(r.out, o.fields...)
		return func(f *dissect.Frame) error { return table.Row(o.layout.cells(f, strings.Clone)...) }, nil
	}
	_, err := r.out.WriteString(o.layout.heading(o.fields))
	return func(f *dissect.Frame) error {
		return r.printLine(strings.Join(o.layout.cells(f, o.layout.quoted), o.layout.separator))
	}, err
}
