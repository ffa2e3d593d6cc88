package capfile

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// NotCaptureError refuses a file, saying what it seems to be.
type NotCaptureError struct{ seems string }

func (e *NotCaptureError) Error() string {
	return "not a pcap, pcapng or snoop capture: it seems to be " + e.seems
}

const (
	unpack  = "; unpack it first"
	convert = "; convert it with editcap -F pcapng"
)

var signatures = []struct {
	offset       int
	magic, seems string
}{
	{0, "%PDF", "a PDF document"},
	{0, "PK\x03\x04", "a ZIP archive or an office document" + unpack},
	{0, "\xfd7zXZ", "an xz archive" + unpack},
	{0, "BZh", "a bzip2 archive" + unpack},
	{0, "\x28\xb5\x2f\xfd", "a Zstandard archive" + unpack},
	{0, "\x04\x22\x4d\x18", "an LZ4 archive" + unpack},
	{0, "7z\xbc\xaf", "a 7-Zip archive" + unpack},
	{0, "Rar!", "a RAR archive" + unpack},
	{0, "\x1f\x8b", "gzipped twice" + unpack},
	{257, "ustar", "a tar archive" + unpack},
	{0, "\x89PNG", "a PNG image"},
	{0, "\xff\xd8\xff", "a JPEG image"},
	{0, "GIF8", "a GIF image"},
	{0, "\x7fELF", "a program"},
	{0, "MZ", "a program"},
	{0, "SQLite format", "an SQLite database"},
	{0, "GMBU", "a Network Monitor capture" + convert},
	{0, "XCP\x00", "a NetXray capture" + convert},
	{0, "\x34\xcd\xb2\xa1", "a modified pcap" + convert},
	{0, "\x00\x00\x02\x00\x12\x05\x00\x10", "a Tektronix K12 capture" + convert},
	{0, "\xff\xfe", "UTF-16 text"},
	{0, "\xfe\xff", "UTF-16 text"},
}

func notCapture(head []byte) error {
	for _, s := range signatures {
		if len(head) > s.offset && bytes.HasPrefix(head[s.offset:], []byte(s.magic)) {
			return &NotCaptureError{s.seems}
		}
	}
	switch trimmed := bytes.TrimSpace(head); {
	case len(head) == 0:
		return &NotCaptureError{"an empty file"}
	case !isText(head):
		return &NotCaptureError{"binary data of an unknown kind"}
	case bytes.HasPrefix(trimmed, []byte("<")):
		return &NotCaptureError{"an HTML or XML document"}
	}
	return &NotCaptureError{"text; hex from a log goes to decode"}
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
