package subscriber

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"starhash/dissect"
)

// A key is an IMSI, or one of these prefixes and that identity.
const (
	numberPrefix = "msisdn-"
	tmsiPrefix   = "tmsi-"
)

var keyForm = regexp.MustCompile(`^(msisdn-|tmsi-|\+)?[0-9a-f*#][0-9a-f*# -]{0,31}$`)

// Key names the subscriber of a flow by its best identity, or is empty.
func Key(legs ...*dissect.Transaction) (key string) {
	for _, t := range legs {
		switch {
		case t.IMSI != "":
			return t.IMSI
		case t.MSISDN != "":
			key = numberPrefix + t.MSISDN
		case t.TMSI != "" && key == "":
			key = tmsiPrefix + t.TMSI
		}
	}
	return key
}

// DatedKey is Key for a link. Numbers and TMSIs change hands, so it adds "@" and the flow's Unix time to those.
func DatedKey(legs ...*dissect.Transaction) string {
	if len(legs) == 0 {
		return ""
	}
	return dated(Key(legs...), legs[0].Start)
}

func dated(key string, at time.Time) string {
	if isIMSI(key) {
		return key
	}
	return key + "@" + strconv.FormatInt(at.Unix(), 10)
}

// splitDate returns the end of the second that a key is dated in, or the zero time.
func splitDate(text string) (key string, before time.Time) {
	key, date, _ := strings.Cut(text, "@")
	if seconds, err := strconv.ParseInt(date, 10, 40); err == nil {
		before = time.Unix(seconds+1, 0)
	}
	return key, before
}

func isIMSI(key string) bool {
	return !strings.HasPrefix(key, numberPrefix) && !strings.HasPrefix(key, tmsiPrefix)
}

// Filter gives the display filter for the transactions that have the identity of any of the keys.
func Filter(keys ...string) string {
	tests := make([]string, len(keys))
	for i, key := range keys {
		kind, identity := "imsi", key
		if !isIMSI(key) {
			kind, identity, _ = strings.Cut(key, "-")
		}
		tests[i] = "tx." + kind + " == " + strconv.Quote(identity)
	}
	return strings.Join(tests, " || ")
}
