package filter

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"starhash/dissect/internal/model"
	"starhash/internal/service"
)

// term is a part of a search: the filter that it stands for, and that filter in words.
type term struct{ expression, reading string }

// subjects holds what the words of the field mean, by their key.
var subjects = sync.OnceValue(func() map[string]term {
	all := map[string]term{}
	add := func(expression, reading string, spellings ...string) {
		for _, spelling := range spellings {
			all[subjectKey(spelling)] = term{expression, reading}
		}
	}
	for _, code := range service.Codes() {
		s := code.Service()
		expression := "tx.phrase matches " + strconv.Quote(regexp.QuoteMeta(s.Words)+"( to | after | with | is |[,;)]|$)")
		if s.Keys != "" {
			expression += ` || tx.service matches "^[*#]+` + s.Keys + `#"`
		}
		add(expression, s.Words, s.Name, s.Words, "call "+s.Words)
	}
	for _, topic := range service.Topics {
		add("tx.topic == "+strconv.Quote(topic.Name), topic.Label, append([]string{topic.Name, topic.Label}, topic.Synonyms...)...)
	}
	for _, role := range []string{"BTS", "BSC", "MSC", "HLR", "SGSN", "GGSN", "GMLC", "EIR", "gsmSCF", "EUSE"} {
		add(`tx.node matches "^`+role+`( |$)"`, "to or from the "+role, role)
	}
	for _, over := range model.Interfaces() {
		if over != model.A { // far more often an article
			add("tx.interface == "+strconv.Quote(over.Name), "on "+over.Label, over.Name)
		}
	}
	all["vlr"] = all["msc"]
	add(`tx.interface in {"um", "abis", "a"}`, "on 2G", "2g")
	add(`tx.interface in {"iu", "iuh"}`, "on 3G", "3g", "umts")
	add(`tx.interface in {"ims", "ut"}`, "on VoLTE", "volte")
	add(`tx.fallback`, "after a fallback from LTE", "fallback", "csfb", "fallback from lte")
	add(`tx.outcome in {"error", "rejected", "aborted", "unanswered"} || tx.failed_at`, "failed or refused",
		"failed", "fail", "failure", "failing", "unsuccessful", "problem", "not ok", "not working")
	add(`tx.verdict == "ok"`, "succeeded", "ok", "success", "successful", "succeeded", "worked")
	add(`tx.outcome in {"error", "rejected"} || tx.verdict == "refused"`, "refused", "refused", "refusal", "denied")
	add(`tx.outcome == "unanswered" || tx.finding == "no-answer" || tx.cause matches "timer"`, "unanswered or timed out",
		"unanswered", "timeout", "time out", "timed out", "no answer", "no response", "silence", "silent")
	add(`tx.outcome == "error"`, "answered with an error", "error")
	add(`tx.outcome == "rejected"`, "rejected", "rejected", "reject")
	add(`tx.outcome == "aborted"`, "aborted", "aborted", "abort")
	add(`tx.outcome == "open"`, "still open", "open", "pending")
	add(`tx.answer_time > 2`, "first answered after more than 2 s", "slow")
	add(`tx.finding`, "with a finding", "finding", "violation")
	add(`tx.kind == "call"`, "calls", "call")
	add(`tx.kind == "mobility"`, "MAP that is no supplementary service", "mobility")
	add(`tx.op == "unstructuredSS-Request"`, "USSD with a prompt", "menu", "prompt")
	add(`tx.topic == "ussd" && tx.initiator == "network"`, "USSD that the network began", "push", "ussd push")
	add(`tx.initiator == "network"`, "begun by the network", "network initiated", "incoming", "mt")
	add(`tx.initiator == "ms"`, "begun by the phone", "mobile initiated", "outgoing", "mo")
	add(`tx.op == "interrogateSS"`, "interrogations", "interrogation", "interrogate")
	add(`tx.op == "registerSS"`, "registrations", "registration", "register")
	add(`tx.op == "eraseSS"`, "erasures", "erasure", "erase")
	add(`tx.op == "activateSS"`, "activations", "activation", "activate")
	add(`tx.op == "deactivateSS"`, "deactivations", "deactivation", "deactivate")
	return all
})

// longestSubject is the most words that a subject has.
const longestSubject = 11

// subjectKey makes spellings equal that differ in case, hyphens or a plural.
func subjectKey(words string) string {
	key := strings.Join(strings.Fields(strings.ToLower(strings.ReplaceAll(words, "-", " "))), " ")
	if len(key) > len("abcs") {
		return strings.TrimSuffix(key, "s")
	}
	return key
}

// leadingSubject finds the longest subject that words begin with, and gives how many of them it takes.
func leadingSubject(words []string) (subject term, length int) {
	for length = min(len(words), longestSubject); length > 0; length-- {
		if subject, known := subjects()[subjectKey(strings.Join(words[:length], " "))]; known {
			return subject, length
		}
	}
	return term{}, 0
}
