package paste

import (
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Text decodes UTF-8, or the UTF-16 that a byte-order mark announces. It leaves other bytes as they are, for CheckText to find.
func Text(raw []byte) string {
	text, _, _ := transform.Bytes(unicode.BOMOverride(transform.Nop), raw) // none of these decoders fails
	return string(text)
}

// textReader is Text for a stream.
func textReader(r io.Reader) io.Reader {
	return transform.NewReader(r, unicode.BOMOverride(transform.Nop))
}

// CheckText says how to save a file whose bytes are no text.
func CheckText(text string) error {
	if !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
		return errors.New("this is not UTF-8 text; save the file as UTF-8")
	}
	return nil
}
