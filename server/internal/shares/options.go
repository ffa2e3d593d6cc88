package shares

import (
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"starhash/server/internal/httpx"
)

// Options says what a link shows.
type Options struct {
	Masked bool `json:"masked"`
	// HideText hides the wording of public screens too. It needs Masked.
	HideText bool `json:"hideText"`
	// ShowText holds the capture's frames whose hidden texts are shown, without their digits. It needs Masked.
	ShowText []int `json:"showText"`
	// Flow includes the transaction's other legs.
	Flow bool `json:"flow"`
}

// OptionsOf reads them from a query.
func OptionsOf(query url.Values) (Options, error) {
	options := Options{
		Masked:   query.Get("masked") != "false",
		HideText: query.Get("hideText") == "true",
		Flow:     query.Get("flow") != "false",
	}
	frames := strings.Join(query["showText"], ",")
	for text := range strings.FieldsFuncSeq(frames, func(r rune) bool { return r == ',' }) {
		frame, err := strconv.Atoi(text)
		if err != nil {
			return options, httpx.Errorf(http.StatusBadRequest, "showText must be frame numbers, separated by commas")
		}
		options.ShowText = append(options.ShowText, frame)
	}
	return options, nil
}

// Check returns the client's error for options that contradict each other.
func (o Options) Check() error {
	switch shows := len(o.ShowText) > 0; {
	case !o.Masked && (o.HideText || shows):
		return httpx.Errorf(http.StatusBadRequest, "hideText and showText need a masked link")
	case o.HideText && shows:
		return httpx.Errorf(http.StatusBadRequest, "hideText hides every text, so it does not go with showText")
	}
	return nil
}
