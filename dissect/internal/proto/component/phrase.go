package component

import (
	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/model"
	"starhash/internal/service"
)

// statement gathers what a parameter says of a service, for package service to put into words.
type statement struct {
	code service.Optional[service.Code]
	// general holds what stands outside any list of features, and listed the features of such a list.
	general service.Feature
	listed  []service.Feature
	// options holds the rest of an answer, some of which a request has too.
	options service.Answer
	index   service.Optional[int]
	events  service.Events
	// cause is the reason that an error's parameter gives.
	cause string
}

// mostListed is above what the types allow, and bounds the work on a list that breaks its size.
const mostListed = 32

var (
	eventsByFact = map[schema.Fact]service.Events{
		schema.FactWaitingNotice: service.IsWaiting, schema.FactConferenceNotice: service.InConference,
		schema.FactGroupNotice: service.InClosedGroup, schema.FactRestrictionNotice: service.NumberStaysHidden,
		schema.FactTransferNotice: service.Transferred, schema.FactNameShown: service.NameShown,
		schema.FactNameWithheld: service.NameWithheld, schema.FactNameUnavailable: service.NameUnavailable,
		schema.FactBearersNotice: service.TooManyBearers,
	}
	holdEvents     = map[int]service.Events{0: service.Retrieved, 1: service.Held}
	barringCauses  = map[int]string{0: "the subscriber's barring service", 1: "the operator's barring"}
	passwordCauses = map[int]string{1: "its format is invalid", 2: "its two entries differ"}
)

// noteService takes in one value. number is that of an integer, or the first octet of a string.
func (r *parameterReader) noteService(fact schema.Fact, content []byte, number int) {
	s := &r.said
	if !r.values.namesService {
		*s, r.values.namesService = statement{}, true
	}
	feature := &s.general
	if last := len(s.listed) - 1; last >= 0 {
		feature = &s.listed[last]
	}
	switch fact {
	case schema.FactFeature:
		if len(s.listed) < mostListed {
			s.listed = append(s.listed, service.Feature{})
		}
	case schema.FactSSCode:
		s.code = service.Some(service.Code(number))
	case schema.FactSSStatus:
		feature.Status = service.Some(service.Status(number))
	case schema.FactBearerService:
		number |= int(service.Bearer)
		fallthrough
	case schema.FactTeleservice:
		if len(feature.Basics) < mostListed {
			feature.Basics = append(feature.Basics, service.Basic(number))
		}
	case schema.FactNumber:
		if len(content) > 1 {
			feature.Number = coding.Address(content)
		}
	case schema.FactNoReplyTime:
		feature.Delay = service.Some(number)
	default:
		s.noteOption(fact, number)
	}
}

func (s *statement) noteOption(fact schema.Fact, number int) {
	switch value := service.Some(number); fact {
	case schema.FactRestriction:
		s.options.Restriction = service.Some(service.Restriction(number))
	case schema.FactDefaultPriority:
		s.options.DefaultPriority = value
	case schema.FactHighestPriority:
		s.options.HighestPriority = value
	case schema.FactBearers:
		s.options.Bearers = value
	case schema.FactSubscribedBearers:
		s.options.SubscribedBearers = value
	case schema.FactCallBackIndex:
		s.index = value
	case schema.FactCallBack:
		s.events |= service.IsCallBack
	case schema.FactBarringCause:
		s.cause = barringCauses[number]
	case schema.FactPasswordCause:
		s.cause = passwordCauses[number]
	case schema.FactForwardingNotice:
		s.events |= service.Events(number) & (service.IsForwardedCall | service.IncomingForwarded | service.OutgoingForwarded)
	case schema.FactHoldNotice:
		s.events |= holdEvents[number]
	default:
		s.events |= eventsByFact[fact]
	}
}

var procedures = map[int]service.Procedure{
	schema.RegisterSS: service.Register, schema.EraseSS: service.Erase, schema.ActivateSS: service.Activate,
	schema.DeactivateSS: service.Deactivate, schema.InterrogateSS: service.Interrogate, schema.RegisterPassword: service.ChangePassword,
}

// phrase words the parameter of a component, and for a request gives its keys. code is that of the operation or the error.
func (s *statement) phrase(kind model.ComponentKind, code int) (phrase, keys string) {
	switch kind {
	case model.Invoke:
		return s.request(code)
	case model.Error:
		return s.errorDetail(), ""
	}
	return s.answer(code), ""
}

func (s *statement) request(operation int) (phrase, keys string) {
	switch operation {
	case schema.NotifySS:
		notice := service.Notice{Events: s.events, Code: s.code, Status: s.general.Status}
		return notice.Phrase(), ""
	case schema.CallDeflection:
		return service.Deflect(s.general.Number), ""
	case schema.RegisterCCEntry:
		return service.BookCallBack(s.general.Number), ""
	case schema.EraseCCEntry:
		request := service.Request{Procedure: service.Deactivate, Code: service.CallCompletion, Index: s.index}
		return service.CancelCallBack(s.index), request.Keys()
	}
	procedure, controls := procedures[operation]
	if !controls || !s.code.Present {
		return "", ""
	}
	request := service.Request{
		Procedure: procedure, Code: s.code.Value, Number: s.general.Number, Delay: s.general.Delay,
		Priority: s.options.DefaultPriority, Bearers: s.options.Bearers,
	}
	if s.general.Basics != nil {
		request.Basic = service.Some(s.general.Basics[0])
	}
	return request.Phrase(), request.Keys()
}

func (s *statement) answer(operation int) string {
	if operation == schema.RegisterCCEntry || operation == schema.AccessRegisterCCEntry {
		return service.CallBackBooked(s.index, s.general.Number)
	}
	procedure, controls := procedures[operation]
	if !controls {
		return ""
	}
	answer := s.options
	answer.Procedure = procedure
	switch {
	case s.listed == nil:
		// An interrogation lists the basic services for which the service is active (TS 24.083, 24.088).
		if procedure == service.Interrogate && !s.general.Status.Present && s.general.Basics != nil {
			s.general.Status = service.Some(service.Provisioned | service.Active)
		}
		answer.Features = []service.Feature{s.general}
	case s.general.Status.Present:
		// The only list that follows a status is that of call-backs.
		answer.Features = []service.Feature{s.general}
		for _, callBack := range s.listed {
			answer.CallBacks = append(answer.CallBacks, callBack.Number)
		}
	default:
		answer.Features = s.listed
	}
	return answer.Phrase()
}

// errorDetail gives what the parameter adds to the error's name: a cause, a state, or the service that conflicts.
func (s *statement) errorDetail() string {
	status := service.Lower(s.general.Status.Value.Phrase())
	switch {
	case s.code.Present && s.general.Status.Present:
		return s.code.Value.Service().Words + " is " + status
	case s.code.Present:
		return s.code.Value.Service().Words
	case s.general.Status.Present:
		return status
	}
	return s.cause
}
