package mime

import (
	"bytes"
	"fmt"
)

// Part is a part of a multipart body (RFC 2046 5.1.1).
type Part struct {
	// Delimiter is the line before it, without the line end. Content holds its headers and its body.
	Delimiter, Content []byte
}

// Parts divides a body. closing is the delimiter after the last part. With an error, the parts before it are still given.
func Parts(body, boundary []byte) (parts []Part, closing []byte, err *Error) {
	// A line end belongs to the delimiter that follows it, so content counts only up to the end of a line.
	start := 0
	for rest := body; len(rest) > 0 && len(boundary) > 0; {
		line, after, _ := Line(rest)
		isDelimiter, closes := delimits(line, boundary)
		switch {
		case closes:
			return parts, line, nil
		case isDelimiter && len(parts) == MaxParts:
			return parts, nil, &Error{line, fmt.Sprintf("Expected at most %d parts, which is the limit.", MaxParts)}
		case isDelimiter:
			parts, start = append(parts, Part{line, after[:0]}), len(body)-len(after)
		case len(parts) > 0:
			parts[len(parts)-1].Content = body[start : len(body)-len(rest)+len(line)]
		}
		rest = after
	}
	return parts, nil, &Error{body[len(body):], "Expected the boundary that closes a multipart body."}
}

func delimits(line, boundary []byte) (isDelimiter, closes bool) {
	rest, hasDashes := bytes.CutPrefix(line, []byte("--"))
	rest, hasBoundary := bytes.CutPrefix(rest, boundary)
	if !hasDashes || !hasBoundary {
		return false, false
	}
	rest = Trim(rest)
	return len(rest) == 0, string(rest) == "--"
}
