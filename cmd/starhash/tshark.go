package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/render"
)

// tsharkFlags let a tshark command line run with only its first word changed.
type tsharkFlags struct {
	files []string
	count uint
	kind  string
	flush bool
}

func (t *tsharkFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringArrayVarP(&t.files, "read-file", "r", nil, "read this FILE")
	flags.UintVarP(&t.count, "count", "c", 0, "stop after so many frames of the capture, whether they match or not")
	flags.StringVarP(&t.kind, "type", "T", "", "fields, text or json, as tshark names the output")
	flags.BoolVarP(&t.flush, "line-buffered", "l", false, "write each frame out at once")
	flags.BoolP("numeric", "n", false, "does nothing, since names are never looked up")
	flags.BoolP("two-pass", "2", false, "does nothing, since a second pass is made whenever a field needs it")
	command.MarkFlagsMutuallyExclusive("type", "format")
}

// format gives what -T stands for, or else the value of --format.
func (t *tsharkFlags) format(otherwise string, fields []string) (string, error) {
	switch t.kind {
	case "":
		return otherwise, nil
	case "text", "json":
		return t.kind, nil
	case "fields":
		if fields == nil {
			return "", errors.New("-T fields needs at least one -e FIELD")
		}
		return "text", nil
	}
	return "", fmt.Errorf("-T takes fields, text or json, not %q", t.kind)
}

// flushing makes each frame go out at once, if -l asks for that.
func (t *tsharkFlags) flushing(r *captureRun, write func(*dissect.Frame) error) func(*dissect.Frame) error {
	if !t.flush {
		return write
	}
	return func(f *dissect.Frame) error { return cmp.Or(write(f), r.out.Flush()) }
}

// fieldLayout is the flag -E.
type fieldLayout struct {
	header, byteOrderMark                    bool
	separator, aggregator, occurrence, quote string
}

func (l *fieldLayout) String() string { return "" }

func (l *fieldLayout) Type() string { return "option" }

func (l *fieldLayout) Set(option string) error {
	name, value, _ := strings.Cut(option, "=")
	quote, isQuote := map[string]string{"d": `"`, "s": "'", "n": ""}[value]
	switch yesOrNo, text := value == "y" || value == "n", strings.NewReplacer("/t", "\t", "/s", " ").Replace(value); {
	case name == "header" && yesOrNo:
		l.header = value == "y"
	case name == "bom" && yesOrNo:
		l.byteOrderMark = value == "y"
	case name == "separator" && text != "":
		l.separator = text
	case name == "aggregator" && text != "":
		l.aggregator = text
	case name == "occurrence" && (value == "f" || value == "l" || value == "a"):
		l.occurrence = value
	case name == "quote" && isQuote:
		l.quote = quote
	default:
		return errors.New("expected header=y|n, separator=TEXT, aggregator=TEXT, occurrence=f|l|a, quote=d|s|n or bom=y|n")
	}
	return nil
}

// heading gives what comes before the first row.
func (l *fieldLayout) heading(fields []string) (text string) {
	if l.byteOrderMark {
		text = "\ufeff"
	}
	if l.header {
		text += strings.Join(fields, l.separator) + "\n"
	}
	return text
}

func (l *fieldLayout) cells(f *dissect.Frame, clean func(string) string) []string {
	row := make([]string, len(f.Values))
	for i, values := range f.Values {
		if len(values) > 1 && l.occurrence == "f" {
			values = values[:1]
		} else if len(values) > 1 && l.occurrence == "l" {
			values = values[len(values)-1:]
		}
		row[i] = clean(strings.Join(values, l.aggregator))
	}
	return row
}

// quoted makes a cell one line. A quote within it is doubled, so that it cannot end the cell.
func (l *fieldLayout) quoted(cell string) string {
	if cell = render.Line(cell); l.quote == "" || cell == "" {
		return cell
	}
	return l.quote + strings.ReplaceAll(cell, l.quote, l.quote+l.quote) + l.quote
}

// appendHexDump appends a frame's buffers as tshark -x prints them, which text2pcap reads.
func appendHexDump(dump []byte, sources []dissect.Source) []byte {
	const width = 16
	for _, source := range sources {
		if len(sources) > 1 {
			dump = fmt.Appendf(dump, "%s (%d bytes):\n", source.Name, len(source.Data))
		}
		for at := 0; at < len(source.Data); at += width {
			line := source.Data[at:min(at+width, len(source.Data))]
			dump = fmt.Appendf(dump, "%04x  % x%*s", at, []byte(line), 3*(width-len(line))+3, "")
			for _, octet := range line {
				if octet < ' ' || octet > '~' {
					octet = '.'
				}
				dump = append(dump, octet)
			}
			dump = append(dump, '\n')
		}
	}
	return append(dump, '\n')
}
