package main

import (
	"bufio"
	"cmp"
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
		Short: "Decode hex from a log at any layer, or a modem's CUSD line",
		Long: "Decode hex from a log at any layer, or a modem's CUSD line. Byte literals and printed arrays will do too.\n" +
			"Without HEX, each line of standard input is a message. Dumps, and messages wrapped over lines, are joined.",
		Example: `  starhash decode 0b 7b 1c 0d a1 0b 02 01 05 02 01 0e 30 03 04 01 21
  starhash decode 'AT+CUSD=1,"AA180C3602",15'
  starhash decode --as component --format json < components.txt`,
	}
	as := choiceFlag(command, "as", "the layer that the bytes begin at", append([]string{"auto"}, paste.Layers()...)...)
	format := choiceFlag(command, "format", "output", "text", "json")
	command.RunE = func(command *cobra.Command, args []string) error {
		p, layer := messagePrinter{bufio.NewWriter(command.OutOrStdout()), format.value == "json"}, strings.TrimPrefix(as.value, "auto")
		if len(args) == 0 {
			return p.printEach(command.InOrStdin(), layer, command.ErrOrStderr())
		}
		decoded, err := paste.Decode(strings.Join(args, " "), layer)
		if err != nil {
			return err
		}
		return p.print(decoded)
	}
	return command
}

type messagePrinter struct {
	out    *bufio.Writer
	asJSON bool
}

func (p messagePrinter) print(decoded *dissect.Decoded) error {
	if p.asJSON {
		return p.printJSON(decoded)
	}
	fmt.Fprintf(p.out, "Read as %s: %s\n", decoded.Layer, render.Line(decoded.Summary))
	_, err := p.out.Write(render.AppendTree(nil, decoded.Tree, 1))
	return cmp.Or(err, p.out.Flush())
}

func (p messagePrinter) printJSON(value any) error {
	return cmp.Or(render.JSONLines(p.out).Encode(value), p.out.Flush())
}

// printEach goes on after a bad message. In JSON it prints an object for that too, so that the output lines up with the input.
func (p messagePrinter) printEach(in io.Reader, layer string, errOut io.Writer) error {
	count, failed := 0, 0
	err := paste.Messages(in, layer, func(message paste.Message) error {
		count++
		err := message.Err
		if err == nil {
			return p.print(message.Decoded)
		}
		failed++
		if fault, ok := errors.AsType[*paste.Error](err); ok {
			fault.Line += message.Line - 1
		} else {
			err = fmt.Errorf("line %d: %w", message.Line, err)
		}
		if fmt.Fprintln(errOut, "starhash:", err); p.asJSON {
			return p.printJSON(map[string]string{"error": err.Error()})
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
