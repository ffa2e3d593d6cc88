package xcap

import (
	"bytes"
	"maps"
	"slices"
	"strconv"
	"strings"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/text/mime"
)

// The statuses that decide something.
const (
	statusOK           = 200
	statusNoContent    = 204
	statusRedirected   = 300
	statusNotModified  = 304
	statusUnauthorized = 401
)

// reasons holds the reason phrases of RFC 9110 15. Those on the wire are the server's own choice, and are not relied on.
var reasons = field.Names{
	100: "Continue", 101: "Switching Protocols", 200: "OK", 201: "Created", 202: "Accepted", 204: "No Content", 206: "Partial Content",
	301: "Moved Permanently", 302: "Found", 303: "See Other", 304: "Not Modified", 307: "Temporary Redirect", 308: "Permanent Redirect",
	400: "Bad Request", 401: "Unauthorized", 403: "Forbidden", 404: "Not Found", 405: "Method Not Allowed", 406: "Not Acceptable",
	407: "Proxy Authentication Required", 408: "Request Timeout", 409: "Conflict", 410: "Gone", 411: "Length Required",
	412: "Precondition Failed", 413: "Content Too Large", 414: "URI Too Long", 415: "Unsupported Media Type", 429: "Too Many Requests",
	500: "Internal Server Error", 501: "Not Implemented", 502: "Bad Gateway", 503: "Service Unavailable", 504: "Gateway Timeout",
}

func statusWords(status int64) string {
	return strings.TrimSpace(strconv.FormatInt(status, 10) + " " + reasons[status])
}

func asWritten(item *field.Item) string { return coding.Latin(item.Raw) }

// text declares a field that leaves its octets to the marks around it.
func text(name, label string) *field.Def { return field.Text(name, label, field.NoValue, asWritten) }

func hidden(name, label string) *field.Def {
	return field.Text(name, label, field.HiddenText, asWritten)
}

func words(name, label, known string) *field.Def {
	return field.Text(name, label, field.Words, asWritten).Knowing(known)
}

const versionWords = "HTTP 1.0 1.1"

var (
	layer        = field.Protocol("http", "HTTP")
	continuation = field.Bytes("data.data", "Continuation", field.NoValue).Headline(field.RankLink).
			Described(func(item *field.Item) string { return strconv.Itoa(len(item.Raw)) + " bytes of a body" })

	requestLine    = field.Uint("http.request", "Request", field.NoValue).Described(func(*field.Item) string { return "" })
	methodField    = text("http.request.method", "Method").Headline(field.RankMessage)
	targetField    = text("http.request.uri", "Target")
	requestVersion = text("http.request.version", "Version")
	// pathStart is as much of a path as a summary may show.
	pathStart       = text("http.request.uri.path_start", "Start of the path").Headline(field.RankMessage)
	requestLineMark = field.ForMaskOnly("HTTP request line", field.Words).Knowing(strings.Join(methods, " "), versionWords, pathWords, markupWords)

	statusLine      = field.Uint("http.response", "Response", field.NoValue).Described(func(*field.Item) string { return "" })
	responseVersion = text("http.response.version", "Version")
	statusField     = field.Uint("http.response.code", "Status", field.Count).Headline(field.RankMessage).
			Described(func(item *field.Item) string { return statusWords(item.Number) })
	reasonField    = text("http.response.phrase", "Reason")
	statusLineMark = field.ForMaskOnly("HTTP status line", field.Words).Knowing(versionWords).Knowing(slices.Collect(maps.Values(reasons))...)
	requestIn      = field.Uint("http.request_in", "Request in frame", field.NoValue)

	// requestHeader and responseHeader are for the headers that have no field of their own.
	requestHeader  = text("http.request.line", "Header")
	responseHeader = text("http.response.line", "Header")
	fileData       = text("http.file_data", "Body").Described(func(item *field.Item) string { return strconv.Itoa(len(item.Raw)) + " bytes" })

	contentLength = field.Uint("http.content_length", "Content-Length", field.Count).
			AlsoAs(field.Alias{Name: "http.content_length_header", Kind: field.KindText, Value: asWritten})
)

const (
	schemeWords = "Digest Basic Bearer"
	mediaWords  = "application text html plain xml xcap-el+xml xcap-att+xml xcap-ns+xml xcap-error+xml vnd.etsi.simservs+xml simservs+xml charset utf-8"
)

// credentials holds the headers of which only the scheme is public. Digest repeats the path, and so the barring password.
var credentials = []*field.Def{
	words("http.authorization", "Authorization", schemeWords), words("http.www_authenticate", "WWW-Authenticate", schemeWords),
	words("http.proxy_authorization", "Proxy-Authorization", schemeWords), words("http.proxy_authenticate", "Proxy-Authenticate", schemeWords),
}

// headers holds those that have a field of their own. Its label is the header's name.
var headers = slices.Concat(credentials, []*field.Def{
	contentLength,
	words("http.content_type", "Content-Type", mediaWords),
	words("http.content_encoding", "Content-Encoding", "identity gzip deflate br"),
	words("http.transfer_encoding", "Transfer-Encoding", "chunked gzip"),
	words("http.connection", "Connection", "close keep-alive"),
	words("http.accept", "Accept", mediaWords+" *"),
	words("http.accept_encoding", "Accept-Encoding", "identity gzip deflate br"),
	words("http.user_agent", "User-Agent", "3gpp-gba"),
	hidden("http.host", "Host"), hidden("http.server", "Server"), hidden("http.date", "Date"), hidden("http.location", "Location"),
	hidden("http.cookie", "Cookie"), hidden("http.set_cookie", "Set-Cookie"), hidden("http.cache_control", "Cache-Control"),
	hidden("http.last_modified", "Last-Modified"), hidden("http.referer", "Referer"), hidden("http.upgrade", "Upgrade"),
	hidden("http.accept_language", "Accept-Language"), hidden("http.x_forwarded_for", "X-Forwarded-For"),
})

// Of the other headers, the mask keeps these names. Entity tags stay comparable, since a stale one explains 412.
var (
	tagHeaders  = []string{"ETag", "If-Match", "If-None-Match"}
	tagMark     = field.ForMaskOnly("quotes of an entity tag", field.Words)
	headerNames = field.ForMaskOnly("HTTP header name", field.Words).Knowing(tagHeaders...).
			Knowing("X-3GPP-Intended-Identity X-3GPP-Asserted-Identity Authentication-Info Expect Retry-After")
)

func showRequestLine(cx *decode.Context, line []byte, p path, isUt bool) {
	if !cx.On() {
		return
	}
	method, target, version := mime.SplitStartLine(line)
	cx.Add(requestLineMark, line)
	cx.OpenValue(requestLine, line, line, 1)
	cx.Add(methodField, method)
	cx.AddAny(targetField, target)
	if isUt {
		p.show(cx)
	} else if end := bytes.IndexAny(target, ":%?"); end >= 0 {
		cx.AddAny(pathStart, target[:end])
	} else {
		cx.AddAny(pathStart, target)
	}
	cx.AddAny(requestVersion, version)
	cx.Close()
}

// showStatusLine gives the status, which is 0 if it is not three digits.
func showStatusLine(cx *decode.Context, line []byte) (status int64, written []byte) {
	version, written, reason := mime.SplitStartLine(line)
	cx.Add(statusLineMark, line)
	cx.OpenValue(statusLine, line, line, 1)
	cx.Add(responseVersion, version)
	if number, isNumber := mime.Decimal(written); isNumber && len(written) == len("200") {
		status = number
		cx.Number(statusField, written, status)
	}
	cx.AddAny(reasonField, reason)
	cx.Close()
	return status, written
}

func showHeaders(cx *decode.Context, head *mime.Head, other *field.Def) {
	if !cx.On() {
		return
	}
	for _, h := range head.Headers {
		colon := bytes.IndexByte(h.Line, ':')
		cx.Add(field.Syntax, h.Line[colon:len(h.Line)-len(bytes.TrimLeft(h.Line[colon+1:], " \t"))])
		at := slices.IndexFunc(headers, func(def *field.Def) bool { return mime.Is(h.Name, def.Label) })
		if at < 0 {
			cx.Add(other, mime.Trim(h.Line))
			cx.Add(headerNames, h.Name)
			if slices.ContainsFunc(tagHeaders, func(name string) bool { return mime.Is(h.Name, name) }) {
				cx.AddAny(tagMark, h.Value)
				cx.AddAny(field.Opaque, mime.Unquote(h.Value))
			}
			continue
		}
		cx.Add(field.Syntax, h.Name)
		length, _ := mime.Decimal(h.Value)
		cx.Number(headers[at], h.Value, length)
		if _, parameters, _ := bytes.Cut(h.Value, []byte{' '}); slices.Contains(credentials, headers[at]) {
			cx.AddAny(field.Secret, parameters)
		}
	}
}
