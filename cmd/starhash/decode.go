package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/paste"
	"starhash/internal/report/render"
)

func decodeCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "decode [HEX]",
		Short: "Decode hex from a log, at any layer",
		Long: "Decode hex from a log, at any layer. Without HEX, each line of standard input is a message;\n" +
			"the lines of a dump with offsets make one message together.",
		Example: `  starhash decode 0b 7b 1c 0d a1 0b 02 01 05 02 01 0e 30 03 04 01 21
  starhash decode --as component --format json < components.txt`,
	}
	layer := choiceFlag(command, "as", "the layer that the bytes begin at", append([]string{"auto"}, dissect.Layers()...)...)
	format := choiceFlag(command, "format", "output", "text", "json")
	command.RunE = func(command *cobra.Command, args []string) error {
		p := hexPrinter{out: bufio.NewWriter(command.OutOrStdout()), layer: strings.TrimPrefix(layer.value, "auto"), asJSON: format.value == "json"}
		if len(args) > 0 {
			return errors.Join(p.print(strings.Join(args, " ")), p.out.Flush())
		}
		return p.printEach(command.InOrStdin(), command.ErrOrStderr())
	}
	return command
}

type hexPrinter struct {
	out    *bufio.Writer
	layer  string
	asJSON bool
}

func (p *hexPrinter) print(text string) error {
	data, err := paste.Hex(text)
	if err != nil {
		return err
	}
	decoded, err := dissect.Decode(data, p.layer)
	if err != nil {
		return err
	}
	if p.asJSON {
		return render.JSONLines(p.out).Encode(decoded)
	}
	fmt.Fprintf(p.out, "Read as %s: %s\n", decoded.Layer, render.Line(decoded.Summary))
	return render.Tree(p.out, decoded.Tree, 1)
}

// printEach goes on after a bad message, and in JSON gives an object for it, so that answers line up with the input.
func (p *hexPrinter) printEach(in io.Reader, errOut io.Writer) error {
	count, failed := 0, 0
	err := paste.Messages(in, func(line int, text string) error {
		count++
		err := p.print(text)
		if err == nil {
			return p.out.Flush()
		}
		failed++
		var fault *paste.Error
		if errors.As(err, &fault) {
			fault.Line += line - 1
		} else {
			err = fmt.Errorf("line %d: %w", line, err)
		}
		if fmt.Fprintln(errOut, "starhash:", err); p.asJSON {
			return errors.Join(render.JSONLines(p.out).Encode(map[string]string{"error": err.Error()}), p.out.Flush())
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case count == 0:
		return paste.ErrEmpty
	case failed > 0:
		return fmt.Errorf("%d of %s could not be read", failed, render.Count(count, "message"))
	}
	return nil
}
