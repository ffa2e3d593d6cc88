package service

import (
	"strconv"
	"strings"
)

// Wording holds the words for an operation. The phrase of a request is Verb, followed by what its argument says.
type Wording struct {
	// Verb asks for it, and Done takes its place once it has succeeded.
	Verb, Done string
	// Object follows Verb where the argument is missing.
	Object string
	// Answer stands for a result that says nothing more.
	Answer string
}

// Request gives the phrase of an invoke, or where that is empty one that needs no argument.
func (w Wording) Request(phrase string) string {
	if phrase == "" {
		return w.Verb + w.Object
	}
	return phrase
}

// Succeeded turns the phrase of an invoke, which may be empty, into a report of its success.
func (w Wording) Succeeded(phrase string) string {
	if rest, ok := strings.CutPrefix(w.Request(phrase), w.Verb); ok && w.Done != "" {
		return w.Done + rest
	}
	return w.Request(phrase)
}

// Asked turns the phrase of a request into the report that it was made, to stand within a sentence.
func Asked(request string) string {
	if rest, ok := strings.CutPrefix(request, "Ask "); ok {
		return "asked " + rest
	}
	if rest, ok := strings.CutPrefix(request, invoke); ok {
		return "invoked " + rest
	}
	return "asked to " + Lower(request)
}

// CallEvent words an operation within a call, from its name and the phrase of its invoke.
func CallEvent(operation, phrase string, succeeded bool) string {
	wording := WordingOf(operation)
	if succeeded {
		return wording.Succeeded(phrase)
	}
	return Capital(Asked(wording.Request(phrase)))
}

const invoke = "Invoke "

// WordingOf gives the words for an operation, by its ASN.1 identifier, which must not be empty.
func WordingOf(operation string) Wording {
	if known, ok := wordings[operation]; ok {
		return known
	}
	return Wording{Verb: invoke + operation, Done: "Invoked " + operation, Answer: "Answered"}
}

// action words an operation whose success needs no other words than the request's.
func action(verb, done string) Wording { return Wording{Verb: verb, Done: done, Answer: done} }

func question(verb string) Wording { return Wording{Verb: verb, Answer: "Answered"} }

var (
	bookCallBack   = Wording{Verb: "Book a call-back", Done: "Booked a call-back", Answer: "Call-back booked"}
	cancelCallBack = Wording{Verb: "Cancel", Done: "Cancelled", Object: " a call-back", Answer: "Cancelled"}
	deflect        = action("Deflect the call", "Deflected")
	dial           = Wording{Verb: "Dial a USSD code", Answer: "Ended without a text"}
)

var wordings = map[string]Wording{
	"interrogateSS": procedures[Interrogate].Wording, "registerSS": procedures[Register].Wording, "eraseSS": procedures[Erase].Wording,
	"activateSS": procedures[Activate].Wording, "deactivateSS": procedures[Deactivate].Wording,
	"registerPassword": procedures[ChangePassword].Wording, "getPassword": {Verb: "Ask for a password", Answer: "Password given"},
	"registerCC-Entry": bookCallBack, "accessRegisterCCEntry": bookCallBack, "eraseCC-Entry": cancelCallBack,

	"processUnstructuredSS-Request": dial, "processUnstructuredSS-Data": dial,
	"unstructuredSS-Request":    {Verb: "Show a USSD prompt", Answer: "Answered without a text"},
	"unstructuredSS-Notify":     {Verb: "Show a USSD text", Answer: "Acknowledged"},
	"forwardCheckSS-Indication": {Verb: "Have the subscriber check their services"},
	"beginSubscriberActivity":   {Verb: "Begin an activity of the subscriber"},

	"hold":                action("Put the call on hold", "Put on hold"),
	"retrieve":            action("Retrieve the call", "Retrieved"),
	"buildMPTY":           action("Build a conference", "Joined into a conference"),
	"holdMPTY":            action("Put the conference on hold", "Conference put on hold"),
	"retrieveMPTY":        action("Retrieve the conference", "Conference retrieved"),
	"splitMPTY":           action("Split the call from the conference", "Split from the conference"),
	"explicitCT":          action("Transfer the call", "Transferred"),
	"callDeflection":      deflect,
	"forwardChargeAdvice": action("Take advice of charge", "Given advice of charge"),
	"forwardCUG-Info":     action("Apply the caller's choice of closed user group", "Sent a choice of closed user group"),
	"userUserService":     action("Set up user-to-user signalling", "User-to-user signalling set up"),
	"notifySS":            action("Take a notification", "Notified"),

	"lcs-MOLR":                 question("Ask for the phone's location or for help in finding it"),
	"lcs-LocationNotification": question("Tell the subscriber of a location request"),

	"updateLocation":            action("Register the subscriber's location", "Registered"),
	"updateGprsLocation":        action("Register the subscriber's packet data location", "Registered"),
	"cancelLocation":            action("Cancel the subscriber's location", "Cancelled"),
	"purgeMS":                   action("Mark the subscriber as purged", "Marked"),
	"insertSubscriberData":      action("Insert subscriber data", "Inserted"),
	"deleteSubscriberData":      action("Delete subscriber data", "Deleted"),
	"anyTimeModification":       action("Change the subscriber's services", "Changed"),
	"restoreData":               question("Ask for the subscriber's data again"),
	"sendAuthenticationInfo":    question("Ask for authentication vectors"),
	"sendIMSI":                  question("Ask for the subscriber's IMSI"),
	"sendRoutingInfo":           question("Ask where to route a call"),
	"sendRoutingInfoForSM":      question("Ask where to route a short message"),
	"provideRoamingNumber":      question("Ask for a roaming number"),
	"provideSubscriberInfo":     question("Ask about the subscriber's state or location"),
	"anyTimeInterrogation":      question("Ask about the subscriber's state or location"),
	"checkIMEI":                 question("Ask whether the equipment is allowed"),
	"mo-ForwardSM":              action("Pass on a short message", "Accepted"),
	"mt-ForwardSM":              action("Deliver a short message", "Delivered"),
	"ss-InvocationNotification": action("Note that a service was used", "Noted"),

	"anyTimeSubscriptionInterrogation": question("Ask about the subscriber's services"),
}

// Lower fits a phrase into a sentence. It leaves an abbreviation as it is.
func Lower(phrase string) string {
	if len(phrase) < 2 || !isCapital(phrase[0]) || isCapital(phrase[1]) {
		return phrase
	}
	return string(phrase[0]-'A'+'a') + phrase[1:]
}

// Capital makes words begin a phrase.
func Capital(words string) string {
	if words == "" || words[0] < 'a' || words[0] > 'z' {
		return words
	}
	return string(words[0]-'a'+'A') + words[1:]
}

func isCapital(c byte) bool { return c >= 'A' && c <= 'Z' }

// Series joins phrases into one.
func Series(phrases []string) (series string) {
	for i, phrase := range phrases {
		if i > 0 {
			phrase = ", " + Lower(phrase)
		}
		series += phrase
	}
	return series
}

// Enumerate joins words as in "speech, fax and data".
func Enumerate(parts []string) string {
	if len(parts) < 2 {
		return strings.Join(parts, "")
	}
	return strings.Join(parts[:len(parts)-1], ", ") + " and " + parts[len(parts)-1]
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
