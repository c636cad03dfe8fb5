package releases

// The script run points this import at a release. As it stands, it lets the tests compile.
import release "github.com/y3/y3"

// released holds the release's codecs, by the names that they have in current.
var released = map[string]codec{
	"y3":              adapt(release.Y3),
	"yomo":            adapt(release.YoMo),
	"dson":            adapt(release.Dson),
	"dsondoc":         adapt(release.DsonDoc),
	"packable":        adapt(release.Packable),
	"elastic":         adapt(release.Elastic),
	"tier":            adapt(release.TIER),
	"tierlua":         adapt(release.TIERLua),
	"y3-unsigned":     adapt(release.Y3.With(release.Unsigned())),
	"tier-nometadata": adapt(release.TIER.With(release.NoMetadata())),
}

// releasedCodec is there to check that the import has been replaced.
type releasedCodec = release.Codec
