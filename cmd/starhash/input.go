package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/report/render"
)

// filesHelp describes the arguments of every command that reads captures.
const filesHelp = "FILE is a pcap, pcapng or snoop capture, or - for standard input. It may be compressed with gzip, xz, zstd or bzip2.\n" +
	"Several files, and the captures in a zip or tar archive, are one capture merged by time."

// captureRun is the state of one command that reads a capture.
type captureRun struct {
	// name is what messages call the input.
	name     string
	out      *bufio.Writer
	errOut   io.Writer
	progress *progress
	// warnings are those of unpacking. They are held back until the output is complete.
	warnings []string
	closers  []io.Closer
}

// withCapture gives use the named files as one capture, and then warns of what could not be read or decoded.
func (f *captureFlags) withCapture(command *cobra.Command, names []string, use func(*captureRun, io.Reader) (dissect.Summary, error)) error {
	if first := slices.Index(names, "-"); first >= 0 && slices.Contains(names[first+1:], "-") {
		return usageError{errors.New("standard input can be named only once")}
	}
	r := &captureRun{name: inputName(names), out: bufio.NewWriterSize(command.OutOrStdout(), 256<<10), errOut: command.ErrOrStderr()}
	r.progress = newProgress(command.OutOrStdout(), r.errOut)
	defer r.close()
	in, err := r.open(names, command.InOrStdin(), int64(f.maxSize))
	if err != nil {
		return err
	}
	filter, _ := dissect.ParseFilter(f.filter) // its faults have been reported
	if reading, _ := filter.Search(); reading != "" {
		fmt.Fprintf(r.errOut, "starhash: the search is read as: %s\n", render.Line(reading))
	}
	summary, err := use(r, in)
	r.progress.clear()
	if flushErr := r.out.Flush(); err == nil {
		err = flushErr
	}
	if err != nil {
		return r.describe(err)
	}
	for _, warning := range slices.Concat(r.warnings, warningsOf(summary)) {
		r.warn(warning)
	}
	return nil
}

// warningsOf words what could not be read or decoded.
func warningsOf(summary dissect.Summary) []string {
	warnings := slices.Clone(summary.Warnings)
	for _, loss := range summary.Losses {
		warnings = append(warnings, loss.Name+": "+render.Number(loss.Count))
	}
	if summary.DecoderFaults > 0 {
		warnings = append(warnings, "starhash failed on "+render.Count(summary.DecoderFaults, "frame")+"; this is a bug in starhash, not a fault of the capture")
	}
	return warnings
}

// withIndex is withCapture for commands that need random access.
func (f *captureFlags) withIndex(command *cobra.Command, names []string, options dissect.Options, use func(*captureRun, *dissect.Capture) error) error {
	return f.withCapture(command, names, func(r *captureRun, in io.Reader) (dissect.Summary, error) {
		capture, release, err := dissect.Load(command.Context(), in, options)
		if err != nil {
			return dissect.Summary{}, err
		}
		return capture.Summary(), errors.Join(use(r, capture), release())
	})
}

func inputName(names []string) string {
	switch {
	case len(names) > 1:
		return render.Count(len(names), "file")
	case names[0] == "-":
		return "standard input"
	}
	return render.Line(names[0])
}

// open gives the bytes of one plain capture.
func (r *captureRun) open(names []string, stdin io.Reader, maxSize int64) (io.Reader, error) {
	files := make([]io.Reader, len(names))
	for i, name := range names {
		var err error
		if files[i], err = r.openFile(name, stdin); err != nil {
			return nil, err
		}
	}
	options := capfile.Options{MaxSize: maxSize, Warn: func(text string) { r.warnings = append(r.warnings, text) }}
	var stream *capfile.Stream
	if len(files) > 1 {
		stream = capfile.Merge(eachFile(names, files), options)
	} else if _, plain := capfile.PlainFile(files[0]); plain {
		return files[0], nil
	} else {
		stream = capfile.Unpack(files[0], options)
	}
	r.closers = append(r.closers, stream)
	return stream, nil
}

func eachFile(names []string, files []io.Reader) func() (string, io.Reader, error) {
	next := 0
	return func() (string, io.Reader, error) {
		if next == len(files) {
			return "", nil, io.EOF
		}
		next++
		return names[next-1], files[next-1], nil
	}
}

func (r *captureRun) openFile(name string, stdin io.Reader) (io.Reader, error) {
	source := stdin
	if name != "-" {
		file, err := os.Open(name)
		if err != nil {
			return nil, errors.New(render.Line(err.Error()))
		}
		source, r.closers = file, append(r.closers, file)
	}
	if file, ok := source.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return r.progress.watchFile(file, info.Size()), nil
		}
	}
	return r.progress.watchStream(flushingReader{source, r.out}), nil
}

func (r *captureRun) close() {
	for _, closer := range r.closers {
		_ = closer.Close() // they were only read
	}
}

// describe adds to an error the input that it is about.
func (r *captureRun) describe(err error) error {
	if errors.As(err, new(*dissect.FilterError)) {
		return err
	}
	if tooLarge, ok := errors.AsType[*capfile.TooLargeError](err); ok {
		return fmt.Errorf("%s: unpacking gives more than the limit of %s; raise it with --max-size", r.name, render.Size(tooLarge.Limit))
	}
	return fmt.Errorf("%s: %w", r.name, err)
}

func (r *captureRun) warn(text string) {
	fmt.Fprintf(r.errOut, "starhash: warning: %s: %s\n", r.name, render.Line(text))
}

func (r *captureRun) print(text []byte) error {
	_, err := r.out.Write(text)
	return err
}

func (r *captureRun) printLine(text string) error {
	if _, err := r.out.WriteString(text); err != nil {
		return err
	}
	return r.out.WriteByte('\n')
}

// flushingReader flushes the output before each read, because a read from a pipe may wait for long.
type flushingReader struct {
	in  io.Reader
	out *bufio.Writer
}

func (r flushingReader) Read(b []byte) (int, error) {
	if err := r.out.Flush(); err != nil {
		return 0, err
	}
	return r.in.Read(b)
}
