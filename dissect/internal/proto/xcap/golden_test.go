package xcap_test

import (
	"testing"

	"starhash/dissect/internal/prototest"
	. "starhash/internal/synth"
)

func TestGoldenTrees(t *testing.T) {
	t.Parallel()
	path := XCAPPath("+4915550100001", RuleSelector("communication-diversion", "r1"))
	prototest.Frames(t, "ut", "http", func(n *Network) {
		u := n.Ut(80)
		u.Authenticated("PUT", path, Rule("r1", "<no-answer/><media>audio</media>", ForwardTo("tel:+4915550100999")), Chunked, `If-Match: "a1"`)
		u.Respond("409 Conflict", `<xcap-error><constraint-failure phrase="Target not allowed"/></xcap-error>`)
		u.Request("GET", XCAPPath("+4915550100001", "communication-waiting/@active"), "")
		u.Respond("200 OK", "true")
		u.Request("GET", "/help?topic=simservs.xml", "")
		u.Respond("404 Not Found", "")
	})
	prototest.Messages(t, "damaged", "http",
		HTTP("PUT "+XCAPPath("+49", "")+" HTTP/1.1", "<a><b></a>", "No colon"),
		[]byte("PUT "+XCAPPath("+49", "")+" HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n"))
}
