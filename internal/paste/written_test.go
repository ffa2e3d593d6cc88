package paste

import (
	"slices"
	"strings"
	"testing"
)

func TestSIPIsReadWhateverCopyingDidToItsLineEnds(t *testing.T) {
	t.Parallel()
	const head = "BYE sip:a@b SIP/2.0\r\nf: <sip:c@d>;tag=1\r\ni: 1\r\nCSeq: 2 BYE\r\nc: application/vnd.3gpp.ussd+xml\r\nl: 56"
	const message = head + "\r\n\r\n<ussd-data>\r\n<ussd-string>Hi</ussd-string>\r\n</ussd-data>"
	for _, text := range []string{message, "\n" + strings.ReplaceAll(message, "\r", "") + "\n\n", "\n    " + strings.ReplaceAll(message, "\r\n", "\n    ")} {
		decoded, err := Decode(text, "")
		if err != nil || decoded.Layer != "sip" || len(decoded.Findings) > 0 || decoded.Components[0].Text != "Hi" || string(decoded.Sources[0].Data) != message {
			t.Errorf("%q: got %+v and %v", text, decoded, err)
		}
	}
	var summaries []string
	err := Messages(strings.NewReader(message+"\nSIP/2.0 200 OK\nf: <sip:c@d>\ni: 1\nCSeq: 2 BYE"), "", func(m Message) error {
		if m.Err == nil {
			summaries = append(summaries, m.Decoded.Summary)
		}
		return m.Err
	})
	if err != nil || !slices.Equal(summaries, []string{"BYE · Hi", "200 OK"}) {
		t.Errorf("got %q and %v", summaries, err)
	}
}
