package web

import (
	"strings"

	"starhash/dissect"
)

// Search says how the text of the filter bar is read, and what to try if it finds nothing. Both are empty unless it is a search.
func Search(text string) (reading, advice string) {
	filter, _ := dissect.ParseFilter(text) // text with a fault is no search
	return filter.Search()
}

// MayMatchLoneFrames tells whether a filter could match frames outside any transaction. Of searches, only one for digits can.
func MayMatchLoneFrames(text string) bool {
	reading, _ := Search(text)
	return reading == "" || strings.ContainsAny(text, "0123456789")
}
