package paste

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// tcpdumpSummary matches the line that tcpdump prints before each dump.
var tcpdumpSummary = regexp.MustCompile(`^\d\d:\d\d:\d\d\.\d+ .* > `)

// Messages visits each message of a stream with the number of its first line:
// one a line, but the lines of a dump together.
func Messages(r io.Reader, visit func(line int, text string) error) error {
	in := bufio.NewReader(r)
	if head, _ := in.Peek(2); isUTF16(head) {
		raw, err := io.ReadAll(io.LimitReader(in, 16*MaxLength+1))
		if err != nil || len(raw) > 16*MaxLength {
			return errors.Join(err, fmt.Errorf("UTF-16 input is limited to %d bytes", 16*MaxLength))
		}
		in = bufio.NewReader(strings.NewReader(Text(raw)))
	}
	var dumped strings.Builder
	number, dumpedAt := 0, 0
	endDump := func() error {
		text := dumped.String()
		if dumped.Reset(); text == "" {
			return nil
		}
		return visit(dumpedAt, text)
	}
	scanner := bufio.NewScanner(in)
	scanner.Buffer(nil, MaxLength)
	for scanner.Scan() {
		for _, line := range splitLines(strings.TrimPrefix(scanner.Text(), "\ufeff")) {
			number++
			offset, _, isDump := parseDumpLine(line)
			if !isDump || offset == 0 || dumped.Len() > MaxLength {
				if err := endDump(); err != nil {
					return err
				}
				dumpedAt = number
			}
			if isDump && (offset == 0 || dumped.Len() > 0) {
				dumped.WriteString(line + "\n")
			} else if strings.TrimFunc(line, isSeparator) != "" && !tcpdumpSummary.MatchString(line) {
				if err := visit(number, line); err != nil {
					return err
				}
			}
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is longer than the limit of %d bytes", number+1, MaxLength)
	}
	return errors.Join(scanner.Err(), endDump())
}
