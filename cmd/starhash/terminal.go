package main

import (
	"io"
	"os"

	"starhash/internal/report/render"
)

// isTerminal tells whether a stream is a terminal, looking through a render.Terminal.
func isTerminal(stream io.Writer) bool {
	file, ok := unescaped(stream).(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	if err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return false
	}
	null, err := os.Stat(os.DevNull)
	return err != nil || !os.SameFile(info, null)
}

// unescaped gives the writer under a render.Terminal, or else the stream itself.
func unescaped(stream io.Writer) io.Writer {
	if terminal, ok := stream.(*render.Terminal); ok {
		return terminal.Unescaped()
	}
	return stream
}
