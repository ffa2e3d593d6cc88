package capfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode"
	"unicode/utf8"
)

// headSize is how much of a file is looked at to tell its kind: one header of a tar archive.
const headSize = 512

// peekHead gives the beginning of a file. For a capture, gzipped or not, it waits for no more than a
// few bytes, because the rest may not be captured yet. Later reads report any damage after the first byte.
func peekHead(in *bufio.Reader) ([]byte, error) {
	const magicSize = 12
	head, err := in.Peek(magicSize)
	if err == nil && formatOf(head) == "" && !IsGzip(head) {
		head, err = in.Peek(headSize)
	}
	if errors.Is(err, io.EOF) || len(head) > 0 && isCutOrDamaged(err) {
		err = nil
	}
	return head, err
}

// formatOf names the format of a capture that begins with head, or gives "".
func formatOf(head []byte) string {
	switch {
	case pcapOrder(head) != nil:
		return "pcap"
	case hasMagic(head, 0, "\x0a\x0d\x0d\x0a"):
		return "pcapng"
	// Without a version number, this is a tar archive whose first file is named snoop.
	case hasMagic(head, 0, "snoop\x00\x00\x00") && !hasMagic(head, 8, "\x00\x00\x00\x00"):
		return "snoop"
	}
	return ""
}

// NotCaptureError refuses a file, saying what it seems to be.
type NotCaptureError struct{ seems, advice string }

func (e *NotCaptureError) Error() string {
	text := "not a pcap, pcapng or snoop capture: it seems to be " + e.seems
	if e.advice != "" {
		text += "; " + e.advice
	}
	return text
}

const (
	unpackFirst  = "unpack it first"
	convertFirst = "convert it with editcap -F pcapng"
)

var signatures = []struct {
	offset               int
	magic, seems, advice string
}{
	{0, "%PDF", "a PDF document", ""},
	{0, "PK\x03\x04", "a ZIP archive or an office document", unpackFirst},
	{0, "\xfd7zXZ", "an xz archive", unpackFirst},
	{0, "BZh", "a bzip2 archive", unpackFirst},
	{0, "\x28\xb5\x2f\xfd", "a Zstandard archive", unpackFirst},
	{0, "\x04\x22\x4d\x18", "an LZ4 archive", unpackFirst},
	{0, "7z\xbc\xaf", "a 7-Zip archive", unpackFirst},
	{0, "Rar!", "a RAR archive", unpackFirst},
	{0, "\x1f\x8b", "compressed twice", unpackFirst},
	{257, "ustar", "a tar archive", unpackFirst},
	{0, "\x89PNG", "a PNG image", ""},
	{0, "\xff\xd8\xff", "a JPEG image", ""},
	{0, "GIF8", "a GIF image", ""},
	{0, "\x7fELF", "a program", ""},
	{0, "MZ", "a program", ""},
	{0, "SQLite format", "an SQLite database", ""},
	{0, "GMBU", "a Network Monitor capture", convertFirst},
	{0, "XCP\x00", "a NetXray capture", convertFirst},
	{0, "\x34\xcd\xb2\xa1", "a modified pcap", convertFirst},
	{0, "\x00\x00\x02\x00\x12\x05\x00\x10", "a Tektronix K12 capture", convertFirst},
	{0, "\xff\xfe", "UTF-16 text", ""},
	{0, "\xfe\xff", "UTF-16 text", ""},
}

func notCapture(head []byte) error {
	for _, s := range signatures {
		if hasMagic(head, s.offset, s.magic) {
			return &NotCaptureError{s.seems, s.advice}
		}
	}
	switch trimmed := bytes.TrimSpace(head); {
	case len(head) == 0:
		return &NotCaptureError{seems: "an empty file"}
	case !isText(head):
		return &NotCaptureError{seems: "binary data of an unknown kind"}
	case bytes.HasPrefix(trimmed, []byte("<")):
		return &NotCaptureError{seems: "an HTML or XML document"}
	}
	return &NotCaptureError{seems: "text", advice: "hex from a log goes to decode"}
}

func isText(head []byte) bool {
	for len(head) > 0 && utf8.FullRune(head) {
		r, size := utf8.DecodeRune(head)
		if r == utf8.RuneError || unicode.IsControl(r) && !unicode.IsSpace(r) {
			return false
		}
		head = head[size:]
	}
	return true
}
