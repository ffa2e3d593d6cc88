package paste

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
)

// continuationWait is how long the rest of an incomplete message may take to arrive. The lines of a paste or
// a file come at once, and a program that sends one damaged line and waits for the answer must get it.
const continuationWait = 250 * time.Millisecond

// lineReader gives the lines of a stream, and can look ahead.
type lineReader struct {
	incoming chan string
	stop     chan struct{}
	// err is set before incoming is closed.
	err error
	// ahead holds the lines that were looked at but not yet taken. The first has the number taken+1.
	ahead []string
	taken int
}

func newLineReader(r io.Reader) *lineReader {
	lines := &lineReader{incoming: make(chan string, 256), stop: make(chan struct{})}
	go func() {
		defer close(lines.incoming)
		lines.err = lines.scan(r)
	}()
	return lines
}

func (l *lineReader) scan(r io.Reader) error {
	scanner, count := bufio.NewScanner(textReader(r)), 0
	scanner.Buffer(nil, MaxLength)
	for scanner.Scan() {
		for _, line := range splitLines(strings.TrimPrefix(scanner.Text(), "\ufeff")) {
			select {
			case l.incoming <- line:
				count++
			case <-l.stop:
				return nil
			}
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is longer than the limit of %d bytes", count+1, MaxLength)
	}
	return scanner.Err()
}

// peek gives the line at an index ahead, which must be at most one past those looked at. It waits until the line arrives or the stream ends.
func (l *lineReader) peek(index int) (string, bool) { return l.peekUntil(index, nil) }

// peekSoon is peek for a line that might not be coming: it gives up after continuationWait.
func (l *lineReader) peekSoon(index int) (string, bool) {
	if index < len(l.ahead)+len(l.incoming) {
		return l.peek(index)
	}
	return l.peekUntil(index, time.After(continuationWait))
}

func (l *lineReader) peekUntil(index int, timeout <-chan time.Time) (string, bool) {
	if index == len(l.ahead) {
		select {
		case line, more := <-l.incoming:
			if !more {
				return "", false
			}
			l.ahead = append(l.ahead, line)
		case <-timeout:
			return "", false
		}
	}
	return l.ahead[index], true
}

// joined gives the next lines that were looked at as one text.
func (l *lineReader) joined(count int) string { return strings.Join(l.ahead[:count], "\n") }

func (l *lineReader) take(count int) { l.ahead, l.taken = l.ahead[count:], l.taken+count }
