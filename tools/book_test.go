//go:build linux

package tools_test

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"neurofit/explore"
	"neurofit/internal/fortests/chromium"
)

// book is build/book in a browser, served under a path as a host might.
type book struct {
	chromium.Tab
	files fs.FS
	home  string // The address of its folder.
}

const bookPath = "/some course/book/"

// watchFaults runs before a page's own scripts.
const watchFaults = `window.faults = [];
	addEventListener("error", e => faults.push(e.message ?? "not loaded: " + (e.target.src ?? e.target.href)), true);
	addEventListener("unhandledrejection", e => faults.push(String(e.reason)));
	addEventListener("securitypolicyviolation", e => faults.push("asked for " + e.blockedURI));
	console.error = (...words) => faults.push(words.join(" "));`

func needBook(t *testing.T) {
	if os.Getenv("NEUROFIT_TEST_BOOK") == "" {
		t.Skip("needs the book; `make test-book` runs it")
	}
}

func openBook(t *testing.T) book {
	needBook(t)
	files := os.DirFS(filepath.Join(checkout(t), "build", "book"))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name, isInside := strings.CutPrefix(r.URL.Path, bookPath)
		if _, err := fs.Stat(files, name); !isInside || err != nil {
			t.Errorf("%s asked for %s", r.Referer(), r.URL)
		}
		w.Header().Set("Content-Security-Policy", "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:")
		http.StripPrefix(bookPath, http.FileServerFS(files)).ServeHTTP(w, withoutIndex(r))
	}))
	t.Cleanup(server.Close)
	b := book{chromium.Open(t), files, server.URL + (&url.URL{Path: bookPath}).EscapedPath()}
	watch := page.AddScriptToEvaluateOnNewDocumentParams{Source: watchFaults}
	if _, err := chromedp.Call(b.Ctx, page.AddScriptToEvaluateOnNewDocument, watch); err != nil {
		t.Fatal(err)
	}
	return b
}

// withoutIndex spares a redirection, which Go's server gives for index.html.
func withoutIndex(r *http.Request) *http.Request {
	r.URL.Path = strings.TrimSuffix(r.URL.Path, "index.html")
	return r
}

func (b book) list(script string) (items []string) {
	b.Helper()
	if err := json.Unmarshal([]byte(b.Evaluate("JSON.stringify("+script+")")), &items); err != nil {
		b.Fatal(err)
	}
	return items
}

func (b book) pages() (names []string) {
	err := fs.WalkDir(b.files, ".", func(name string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(name, ".html") && !strings.HasPrefix(name, "_") {
			names = append(names, name)
		}
		return err
	})
	if err != nil || len(names) < 30 {
		b.Fatal(names, err)
	}
	return names
}

const (
	isTypeset = `[...document.querySelectorAll(".math")].every(e => e.querySelector("mjx-container"))`
	isAtRest  = `document.querySelector(".explorable")?.ariaBusy !== "true"`
	// An undefined command of TeX is drawn in red, and is no error to MathJax.
	pageFaults = `[...faults,
		...[...document.images].filter(e => !e.naturalWidth).map(e => "broken image " + e.src),
		...[...document.querySelectorAll("[data-mjx-error], mjx-container [fill=red]")].map(e => "bad TeX in " +
			e.closest("mjx-container").textContent),
		...document.documentElement.scrollWidth > innerWidth ? ["it scrolls sideways"] : [],
		...document.body.innerText.match(/\]\([\w/.-]*[.#][\w#-]+\)|\$\$/g) ?? []]`
)

func TestBookHasNothingBroken(t *testing.T) {
	b := openBook(t)
	b.Do(chromedp.EmulateViewport(400, 800))
	anchors, links := map[string][]string{}, map[string]string{}
	for _, name := range b.pages() {
		b.Do(chromedp.Navigate(b.home + name))
		b.Await(isTypeset+" && "+isAtRest, "true")
		for _, fault := range b.list(pageFaults) {
			t.Errorf("%s: %s", name, fault)
		}
		anchors[name] = b.list(`[...document.querySelectorAll("[id]")].map(e => e.id)`)
		for _, link := range b.list(`[...document.querySelectorAll("a[href]:not([href^='http'])")].map(e => e.href)`) {
			links[link] = name
		}
	}
	for link, from := range links {
		address, err := url.Parse(strings.Replace(link, "/#", "/index.html#", 1))
		if err != nil {
			t.Fatal(err)
		}
		name := strings.TrimPrefix(address.Path, bookPath)
		_, err = fs.Stat(b.files, name)
		if err != nil || address.Fragment != "" && !slices.Contains(anchors[name], address.Fragment) {
			t.Errorf("%s links to %s", from, link)
		}
	}

	b.Do(chromedp.Navigate(b.home + "search.html?q=nullclines"))
	b.Await(`document.getElementById("search-results").innerText`, "Wavenet: learning a vector field")
	b.Do(chromedp.Navigate(b.home + "notebooks/lessons/2-ddf.html"))
	download := b.Evaluate(`document.querySelector("a[href$='.ipynb']").href`)
	lesson, err := fs.ReadFile(b.files, strings.TrimPrefix(download, b.home))
	if err != nil || !json.Valid(lesson) || strings.Contains(string(lesson), "BEGIN SOLUTION") {
		t.Errorf("%s is no student's copy: %v", download, err)
	}
}

// pinExplorable holds it in the window's corner, since the theme moves the page while a picture is taken.
const pinExplorable = `(e => e.style.cssText = "position: fixed; top: 0; left: 0; z-index: 9999; " +
	"background: white; min-height: 0; width: " + e.offsetWidth + "px")(document.querySelector(".explorable"))`

var numeral = regexp.MustCompile(`-?\d+(\.\d+)?`)

// agree allows 2%, or one in the last digit: a browser has no vector kernels, and so rounds differently.
func agree(shown, native string) bool {
	return numeral.ReplaceAllString(shown, "") == numeral.ReplaceAllString(native, "") &&
		slices.EqualFunc(numeral.FindAllString(shown, -1), numeral.FindAllString(native, -1), func(a, b string) bool {
			x, _ := strconv.ParseFloat(a, 64) // The pattern gives numbers.
			y, _ := strconv.ParseFloat(b, 64)
			_, decimals, _ := strings.Cut(b, ".")
			return math.Abs(x-y) <= max(0.02*math.Abs(y), 1.01*math.Pow10(-len(decimals)))
		})
}

// expectLibrary holds the page's readings to the native library's, and returns them.
func (b book) expectLibrary(e explore.Explorable, values explore.Values) []string {
	b.Helper()
	b.Await(isAtRest, "true")
	picture, err := e.Draw(b.Context(), values)
	var native []string
	for _, reading := range picture.Readings {
		native = append(native, reading.Text)
	}
	shown := b.list(`[...document.querySelectorAll(".explorable dd")].map(e => e.innerText)`)
	if err != nil || len(shown) == 0 || !slices.EqualFunc(shown, native, agree) {
		b.Errorf("at %v the page shows %q, and the library gives %q, %v", values, shown, native, err)
	}
	return shown
}

func TestBooksExplorablesShowTheLibrarysNumbers(t *testing.T) {
	b := openBook(t)
	b.Do(chromedp.EmulateViewport(1280, 1400)) // So that a picture holds a whole explorable.
	for name, move := range map[string]struct {
		control string
		stops   int
	}{
		"ddf": {"dimension", 1}, "rpda": {"block", -4}, "wavenet": {"displaced", -1},
		"rmm": {"gain", 6}, "dic": {"slow", 18},
	} {
		e := explore.All[name]
		values := e.Start()
		b.Do(chromedp.Navigate(b.home + "explore/" + name + ".html"))
		first := b.expectLibrary(e, values)
		b.Evaluate(pinExplorable)
		b.Keep("explore-"+name+".png", chromedp.Screenshot(".explorable"))

		// Each key asks for a picture, and only the last may be shown.
		key := map[bool]string{true: kb.ArrowRight, false: kb.ArrowLeft}[move.stops > 0]
		b.Do(chromedp.SendKeys("#control-"+move.control, strings.Repeat(key, max(move.stops, -move.stops))))
		isMoved := func(c explore.Control) bool { return c.Name == move.control }
		control := e.Controls[slices.IndexFunc(e.Controls, isMoved)]
		values[move.control] = control.Stops[slices.Index(control.Stops, control.Start)+move.stops]
		if slices.Equal(first, b.expectLibrary(e, values)) {
			t.Errorf("%s: moving %s changed nothing", name, move.control)
		}
		b.Do(chromedp.Click(".explorable button"))
		b.expectLibrary(e, e.Start())
		for _, fault := range b.list(pageFaults) {
			t.Errorf("%s: %s", name, fault)
		}
	}

	b.Do(chromedp.Navigate(b.home + "explore/ddf.html"))
	b.Await(isAtRest, "true")
	b.Do(chromedp.SendKeys("#control-dimension", kb.Home))
	b.Await(`document.querySelector(".explorable .status").innerText`, "The map diverged")

	b.Do(chromedp.Navigate(b.home + "explore/dic.html"))
	b.Await(isAtRest, "true")
	b.Do(chromedp.Click(`.draggable svg`)) // In its middle, which lies near g_u = 10; the page opens at 6.
	b.Await(`Math.abs(parseFloat(document.getElementById("control-ultraSlow").ariaValueText) - 10) < 2`, "true")
}

func TestBookOpensFromALessonInTheLab(t *testing.T) {
	needBook(t)
	l := openLab(t, newShell(t, checkout(t)).with("NEUROFIT_WORK="+t.TempDir())) // As a student in a class.
	l.Await("document.querySelector('.jp-Notebook')?.innerText", "To learn the methods")
	l.Do(chromedp.Navigate(l.Evaluate("location.origin") + "/lab/tree/course/lessons/2-ddf.ipynb"))
	// JupyterLab draws only the cells in view.
	const scroll = `jupyterapp.shell.widgets("main").forEach(({content: book}) => book.scrollToItem?.(
		book.widgets.findIndex(cell => cell.model.sharedModel.source.includes("Open the explorable"))))`
	const link = `[...document.links].find(a => a.textContent === "Open the explorable")?.href`
	l.Await(fmt.Sprintf("(%s, %s)", scroll, link), "http")
	l.Do(chromedp.Navigate(l.Evaluate(link)))
	l.Await(`document.querySelector(".explorable dl")?.innerText`, "coincidence")
	const stranger = `fetch(location.href, {credentials: "omit", cache: "no-store"}).then(r => window.given = r.status)`
	l.Evaluate(stranger)
	l.Await("String(window.given)", "403")
}

func TestBookKeepsTheFilesOfItsOwner(t *testing.T) {
	needBook(t)
	s := newShell(t, checkout(t)).with("PYTHONPATH=tools:tools/course:tools/book")
	const publish = `publish() {
		mkdir -p "$1/site"; for name in $2; do echo "$3" >"$1/site/$name"; done
		.tools/book/bin/python3 -Bc 'import build, sys; top = build.Path(sys.argv[1])
build.publish(top / "site", top / "book")' "$1"
	}
	`
	folder := t.TempDir()
	held := s.run(publish+`publish "$1" "a b c" first; echo mine >"$1/book/CNAME"; echo edited >"$1/book/c"
		publish "$1" "a" second; cd "$1/book"; grep "" *`, folder)
	if held != "CNAME:mine\na:second\nc:edited\n" && held != "a:second\nc:edited\nCNAME:mine\n" {
		t.Errorf("the book holds\n%s", held)
	}
	refused := s.run(publish+`! publish "$1" "a c" third; cat "$1/book/a" "$1/book/c"`, folder)
	expect(t, refused, "book/c is not as `make book` wrote it", "second\nedited\n")
	refused = s.run(publish+`rm "$1/site/c"; chmod a-w "$1/book/a"; ! publish "$1" a fourth; cat "$1/book/a"`, folder)
	expect(t, refused, "book/a is read-only", "second\n")
}
