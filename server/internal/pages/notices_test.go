package pages

import (
	"strings"
	"testing"

	"starhash/dissect"
	"starhash/web"
)

func TestADecoderFaultIsShownAsOurs(t *testing.T) {
	t.Parallel()
	c := &web.Capture{ID: "abc", Summary: new(dissect.Summary)}
	if notices := captureNotices(c); notices != nil {
		t.Errorf("a sound capture has %v", notices)
	}
	c.Summary.DecoderFaults = 3
	notices := captureNotices(c)
	if len(notices) != 1 || !strings.Contains(notices[0].Text, "3 frames. This is a bug in starhash, not a fault of the capture") {
		t.Error(notices)
	}
}
