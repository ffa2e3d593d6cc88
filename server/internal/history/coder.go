package history

import (
	"encoding/binary"
	"slices"
)

// coder writes values as bytes, or reads them back, so that one function describes a format in both directions.
type coder struct {
	reading bool
	// bytes is what has been written, or is left to read.
	bytes []byte
	// texts holds the texts spelled out so far. A repeat refers to one of them.
	texts   []string
	damaged bool
}

func (c *coder) err() error {
	if c.damaged {
		return ErrDamaged
	}
	return nil
}

func codeNumber[T ~int | ~int64](c *coder, n *T) {
	if !c.reading {
		c.bytes = binary.AppendVarint(c.bytes, int64(*n))
		return
	}
	value, size := binary.Varint(c.bytes)
	if size <= 0 {
		c.damaged, size = true, len(c.bytes)
	}
	*n, c.bytes = T(value), c.bytes[size:]
}

// codeOffset codes a number by its distance from another, which is shorter. Zero stays short too.
func codeOffset(c *coder, n *int, base int) {
	distance := 0
	if *n != 0 {
		distance = 2*(*n-base) + 1
	}
	if codeNumber(c, &distance); c.reading && distance != 0 {
		*n = base + (distance-1)/2
	}
}

// codeLength codes the length of a list, and when reading makes the list.
func codeLength[T any](c *coder, list *[]T) {
	length := len(*list)
	if codeNumber(c, &length); !c.reading || length == 0 {
		return
	}
	if length < 0 || length > len(c.bytes) {
		c.damaged = true
		return
	}
	*list = make([]T, length)
}

// codePresence codes whether a pointer is set, and when reading sets it.
func codePresence[T any](c *coder, pointer **T) (present bool) {
	flag := 0
	if *pointer != nil {
		flag = 1
	}
	if codeNumber(c, &flag); c.reading && flag != 0 {
		*pointer = new(T)
	}
	return flag != 0
}

// mostRepeats bounds the search for an earlier text.
const mostRepeats = 32

// text codes each text as a number: a place in commonWords, or below 0 a repeat or the length of the bytes that follow.
func (c *coder) text(texts ...*string) {
	for _, text := range texts {
		if c.reading {
			*text = c.readText()
		} else {
			c.writeText(*text)
		}
	}
}

func (c *coder) writeText(text string) {
	if text == "" { // the most frequent by far
		c.bytes = append(c.bytes, 0)
	} else if place, common := placeOf(text); common {
		codeNumber(c, &place)
	} else if earlier := slices.Index(c.texts, text); earlier >= 0 {
		codeNumber(c, new(-1-earlier))
	} else {
		codeNumber(c, new(-mostRepeats-len(text)))
		c.bytes = append(c.bytes, text...)
		c.remember(text)
	}
}

func (c *coder) readText() string {
	var code int
	codeNumber(c, &code)
	switch earlier, length := -1-code, -mostRepeats-code; {
	case code >= 0 && code < len(commonWords):
		return commonWords[code]
	case code < 0 && earlier < len(c.texts):
		return c.texts[earlier]
	case code < 0 && length > 0 && length <= len(c.bytes):
		text := string(c.bytes[:length])
		c.bytes = c.bytes[length:]
		c.remember(text)
		return text
	}
	c.damaged = true
	return ""
}

func (c *coder) remember(text string) {
	if len(c.texts) < mostRepeats {
		c.texts = append(c.texts, text)
	}
}

// commonWords take one or two bytes each. Stored rows refer to their places, so words may only be added at the end.
var commonWords = []string{
	"", "ok", "open", "unanswered", "error", "rejected", "aborted", "result", "reject", "none", "unknown",
	"um", "abis", "a", "iu", "iuh", "map", "gsup", "ims", "ut", "smpp", "call-independent", "call", "mobility", "ms", "network",
	"MS", "BTS", "BSC", "MSC", "HLR", "STP", "EUSE", "gsmSCF", "node", "USSD",
	"processUnstructuredSS-Request", "unstructuredSS-Request", "unstructuredSS-Notify", "registerSS", "eraseSS", "activateSS", "deactivateSS",
	"interrogateSS", "notifySS", "registerPassword", "getPassword", "insertSubscriberData", "updateLocation", "hold", "retrieve",
	"tx.op", "tx.service", "tx.flow_node", "tx.error", "tx.problem", "tx.cause", "tx.finding",
	"ss-Code", "ss-Status", "basicService", "teleservice", "forwardedToNumber", "noReplyConditionTime", "forwardingInfo", "callBarringInfo", "ss-Data",
	"forwardingFeatureList", "callBarringFeatureList", "basicServiceGroupList", "provisionedSS", "ForwardingFeature", "CallBarringFeature",
	"RegisterSS-Arg", "SS-ForBS-Code", "InterrogateSS-Res", "SS-Info", "NotifySS-Arg", "systemFailure", "unknownSubscriber", "unexpectedDataValue",
	"id", "interface", "kind", "initiator", "flow", "imsi", "tmsi", "msisdn", "mmi", "request", "answer", "party", "outcome", "flow_outcome",
	"verdict", "cause", "tx.ussd_code",
}

// placeOf spares the map the many texts that begin with a digit, as no common word does.
func placeOf(text string) (place int, common bool) {
	if text[0] >= '0' && text[0] <= '9' {
		return 0, false
	}
	place, common = commonWordPlaces[text]
	return place, common
}

var commonWordPlaces = func() map[string]int {
	places := map[string]int{}
	for place, word := range commonWords {
		places[word] = place
	}
	return places
}()
