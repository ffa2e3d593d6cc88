package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"starhash/internal/report/render"
)

const clearLine = "\r\x1b[K"

// progress shows on a terminal how much of the input has been read.
type progress struct {
	// terminal is nil if nothing is shown.
	terminal io.Writer
	// size is that of all files. It is not shown if there is a stream among the inputs.
	size      int64
	hasStream bool

	lock     sync.Mutex
	read     int64
	lastShow time.Time
	visible  bool
}

// newProgress shows nothing if the output goes to the terminal too, where the two would mix.
func newProgress(out, errOut io.Writer) *progress {
	p := &progress{lastShow: time.Now()}
	if isTerminal(errOut) && !isTerminal(out) {
		p.terminal = unescaped(errOut)
	}
	return p
}

func (p *progress) add(bytes int) {
	if p.terminal == nil {
		return
	}
	p.lock.Lock()
	defer p.lock.Unlock()
	p.read += int64(bytes)
	// A second pass reads the files again, and is not shown.
	if !p.hasStream && p.read > p.size || time.Since(p.lastShow) < 200*time.Millisecond {
		return
	}
	p.lastShow, p.visible = time.Now(), true
	fmt.Fprint(p.terminal, clearLine, "Read ", render.Size(p.read))
	if !p.hasStream && p.size > 0 {
		fmt.Fprintf(p.terminal, " of %s (%d%%)", render.Size(p.size), 100*p.read/p.size)
	}
}

func (p *progress) clear() {
	if p.visible {
		fmt.Fprint(p.terminal, clearLine)
	}
}

// watchFile counts the reads of a regular file, and keeps its random access.
func (p *progress) watchFile(file *os.File, size int64) io.Reader {
	p.size += size
	return watchedFile{watchedStream{file, p}, file, file}
}

func (p *progress) watchStream(r io.Reader) io.Reader {
	p.hasStream = true
	return watchedStream{r, p}
}

type watchedStream struct {
	in       io.Reader
	progress *progress
}

func (w watchedStream) Read(b []byte) (int, error) {
	n, err := w.in.Read(b)
	w.progress.add(n)
	return n, err
}

type watchedFile struct {
	watchedStream
	io.Seeker
	file io.ReaderAt
}

func (w watchedFile) ReadAt(b []byte, offset int64) (int, error) {
	n, err := w.file.ReadAt(b, offset)
	w.progress.add(n)
	return n, err
}
