package xcap_test

import (
	"testing"

	"starhash/dissect/internal/prototest"
	. "starhash/internal/synth"
)

func FuzzStream(f *testing.F) {
	const diversion = "communication-diversion"
	path, rule := XCAPPath("+4915550100001:1234", RuleSelector(diversion, "r1")), Rule("r1", "<no-answer/><media>audio</media>", ForwardTo("tel:+4930123"))
	f.Add(HTTP("PUT "+path+" HTTP/1.1", rule, Chunked, Credentials), HTTP("HTTP/1.1 409 Conflict", `<xcap-error><no-parent phrase="No"/></xcap-error>`), uint16(90))
	f.Add(HTTP("GET "+XCAPPath("001010000000001", "")+" HTTP/1.1", ""),
		HTTP("HTTP/1.1 200 OK", "<simservs>"+Service(diversion, "<NoReplyTimer>20</NoReplyTimer>", Ruleset(rule))+"</simservs>", `ETag: "1"`), uint16(1400))
	f.Add(HTTP("PUT "+XCAPPath("+49", "communication-waiting/@active")+" HTTP/1.1", "true"), HTTP("HTTP/1.1 401 Unauthorized", "", Challenge), uint16(0))
	prototest.FuzzStream(f, "http")
}
