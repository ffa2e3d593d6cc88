package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/render"
)

const largeFile = 16 << 20

// reading is one pass over a capture, with buffered output.
type reading struct {
	name   string
	source io.Reader
	out    *bufio.Writer
	errOut io.Writer

	size, read int64
	streams    bool
	// shown is when progress was last drawn, or zero if it never is.
	shown time.Time
	drawn bool
}

// seekableReading lets a second pass read the file in place.
type seekableReading struct {
	*reading
	io.ReaderAt
	io.Seeker
}

// withCapture opens a file, or standard input for "-", and reports what use could not decode.
func withCapture(command *cobra.Command, name string, use func(*reading, io.Reader) (dissect.Summary, error)) error {
	s := &reading{name: render.Line(name), source: command.InOrStdin(), out: bufio.NewWriterSize(command.OutOrStdout(), 256<<10), errOut: command.ErrOrStderr(), streams: true}
	if name == "-" {
		s.name = "standard input"
	} else {
		file, err := os.Open(name)
		if err != nil {
			return err
		}
		defer file.Close()
		s.source = file
	}
	var in io.Reader = s
	if file, ok := s.source.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			s.size, s.streams, in = info.Size(), false, seekableReading{s, file, file}
		}
	}
	if isTerminal(s.errOut) && !isTerminal(command.OutOrStdout()) {
		s.shown = time.Now()
	}
	summary, err := use(s, in)
	if s.drawn {
		fmt.Fprint(unescaped(s.errOut), "\r\x1b[K")
	}
	if flushErr := s.out.Flush(); err == nil {
		err = flushErr
	}
	if errors.As(err, new(*dissect.FilterError)) {
		return err
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.name, err)
	}
	for _, warning := range summary.Warnings {
		s.warn(warning)
	}
	for _, loss := range summary.Losses {
		s.warn(loss.Name + ": " + render.Number(loss.Count))
	}
	return nil
}

func (s *reading) warn(text string) {
	fmt.Fprintf(s.errOut, "starhash: warning: %s: %s\n", s.name, render.Line(text))
}

// Read shows progress. Before it may wait for a pipe, it sends what output there is.
func (s *reading) Read(b []byte) (int, error) {
	if s.streams {
		if err := s.out.Flush(); err != nil {
			return 0, err
		}
	}
	n, err := s.source.Read(b)
	if s.read += int64(n); !s.shown.IsZero() && time.Since(s.shown) > 200*time.Millisecond {
		s.shown, s.drawn = time.Now(), true
		if fmt.Fprintf(unescaped(s.errOut), "\r\x1b[KRead %s", render.Size(s.read)); s.size > 0 {
			fmt.Fprintf(s.errOut, " of %s (%d%%)", render.Size(s.size), 100*s.read/s.size)
		}
	}
	return n, err
}

func (s *reading) line(text string) error {
	if _, err := s.out.WriteString(text); err != nil {
		return err
	}
	return s.out.WriteByte('\n')
}

// withIndex is withCapture for commands that need random access.
func withIndex(command *cobra.Command, name string, options dissect.Options, use func(*reading, *dissect.Capture) error) error {
	return withCapture(command, name, func(s *reading, in io.Reader) (dissect.Summary, error) {
		capture, release, err := dissect.Load(command.Context(), in, options)
		if err != nil {
			return dissect.Summary{}, err
		}
		return capture.Summary(), errors.Join(use(s, capture), release())
	})
}
