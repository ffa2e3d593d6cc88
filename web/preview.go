package web

import (
	"strconv"
	"strings"

	"starhash/dissect"
)

// Lifetime is a choice of how long a link works.
type Lifetime struct {
	// Seconds is "0" for a link that lasts until it is revoked.
	Seconds, Label string
}

const defaultLifetime = "2592000"

// Lifetimes are those that the Share page offers.
var Lifetimes = []Lifetime{
	{"3600", "In an hour"}, {"86400", "In a day"}, {"604800", "In a week"},
	{defaultLifetime, "In 30 days"}, {"0", "Never"},
}

// ChosenLifetime gives the seconds if they are on offer, and otherwise the default.
func ChosenLifetime(seconds string) string {
	for _, offered := range Lifetimes {
		if offered.Seconds == seconds {
			return seconds
		}
	}
	return defaultLifetime
}

// Preview is a link that is yet to be made.
type Preview struct {
	Share
	Lifetime string
	// Legs counts those of the whole flow.
	Legs int
	// Rare holds the texts that the link's owner can choose to show.
	Rare   []dissect.RareText
	Detail *Detail
	// Existing holds the transaction's other links.
	Existing []Share
}

// Download links to the packets of the preview, masked in the same way.
func (p *Preview) Download(c *Capture) string {
	scope := "transaction"
	if p.Flow {
		scope = "flow"
	}
	var shown []string
	for _, text := range p.Rare {
		if text.Shown {
			shown = append(shown, strconv.Itoa(text.Frame))
		}
	}
	return c.API("/download", scope, p.Transaction, "masked", "true",
		"hideText", strconv.FormatBool(p.HideText), "showText", strings.Join(shown, ","))
}
