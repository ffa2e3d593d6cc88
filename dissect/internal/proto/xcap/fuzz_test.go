package xcap_test

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"starhash/dissect"
	. "starhash/internal/synth"
)

// FuzzStream sends any bytes each way in segments of any size. They must be read, and their transactions masked, without a panic.
func FuzzStream(f *testing.F) {
	const diversion = "communication-diversion"
	path, rule := XCAPPath("+4915550100001:1234", RuleSelector(diversion, "r1")), Rule("r1", "<no-answer/><media>audio</media>", ForwardTo("tel:+4930123"))
	f.Add(HTTP("PUT "+path+" HTTP/1.1", rule, Chunked, Credentials), HTTP("HTTP/1.1 409 Conflict", `<xcap-error><no-parent phrase="No"/></xcap-error>`), uint16(90))
	f.Add(HTTP("GET "+XCAPPath("001010000000001", "")+" HTTP/1.1", ""),
		HTTP("HTTP/1.1 200 OK", "<simservs>"+Service(diversion, "<NoReplyTimer>20</NoReplyTimer>", Ruleset(rule))+"</simservs>", `ETag: "1"`), uint16(1400))
	f.Add(HTTP("PUT "+XCAPPath("+49", "communication-waiting/@active")+" HTTP/1.1", "true"), HTTP("HTTP/1.1 401 Unauthorized", "", Challenge), uint16(0))
	f.Fuzz(func(t *testing.T, there, back []byte, segment uint16) {
		var file bytes.Buffer
		n, route := NewNetwork(&file), Route(1, 2, 9000, true)
		for _, data := range [][]byte{there, back} {
			for piece := range slices.Chunk(data[:min(len(data), 4096)], 8+int(segment)) {
				n.Stream(route, piece)
			}
			route = route.Reverse()
		}
		capture := dissect.NewCapture(bytes.NewReader(file.Bytes()), dissect.Options{DecodeAs: []string{"tcp.port==9000,http"}})
		if err := capture.Index(t.Context(), bytes.NewReader(file.Bytes()), nil); err != nil {
			t.Fatal(err)
		}
		for number := range n.Frames {
			if _, err := capture.Frame(number+1, true); err != nil {
				t.Fatal(err)
			}
		}
		for position := range capture.Summary().Transactions {
			if _, err := capture.Isolate(t.Context(), io.Discard, []int{position}, true); err != nil {
				t.Fatal(err)
			}
		}
		pasted, err := dissect.Decode(there, "http")
		if capture.Summary().DecoderFaults > 0 || err == nil && len(pasted.Findings) > 0 && pasted.Findings[0].Rule == "decoder-fault" {
			t.Fatal("a decoder panicked")
		}
	})
}
