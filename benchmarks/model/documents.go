package model

//go:generate go tool msgp -io=false -tests=false
//msgp:tag json

// Search is the document twitter_status: a page of search results.
type Search struct {
	Statuses []Status   `json:"statuses"`
	Page     SearchPage `json:"search_metadata"`
}

// SearchPage says how a Search was made, and how to go on.
type SearchPage struct {
	Seconds     float64 `json:"completed_in"`
	MaxID       int64   `json:"max_id"`
	MaxIDText   string  `json:"max_id_str"`
	Next        string  `json:"next_results"`
	Query       string  `json:"query"`
	Refresh     string  `json:"refresh_url"`
	Count       int     `json:"count"`
	SinceID     int64   `json:"since_id"`
	SinceIDText string  `json:"since_id_str"`
}

// Status is one post.
type Status struct {
	Match             Match    `json:"metadata"`
	Created           string   `json:"created_at"`
	ID                int64    `json:"id"`
	IDText            string   `json:"id_str"`
	Text              string   `json:"text"`
	Source            string   `json:"source"`
	Truncated         bool     `json:"truncated"`
	ReplyTo           *int64   `json:"in_reply_to_status_id"`
	ReplyToText       *string  `json:"in_reply_to_status_id_str"`
	ReplyToAuthor     *int64   `json:"in_reply_to_user_id"`
	ReplyToAuthorText *string  `json:"in_reply_to_user_id_str"`
	ReplyToHandle     *string  `json:"in_reply_to_screen_name"`
	Author            Author   `json:"user"`
	Geo               *Spot    `json:"geo"`
	Coordinates       *Spot    `json:"coordinates"`
	Place             *string  `json:"place"`
	Contributors      []int64  `json:"contributors"`
	Original          *Status  `json:"retweeted_status,omitempty"`
	Reposts           int      `json:"retweet_count"`
	Likes             int      `json:"favorite_count"`
	Entities          Entities `json:"entities"`
	Liked             bool     `json:"favorited"`
	Reposted          bool     `json:"retweeted"`
	Sensitive         bool     `json:"possibly_sensitive,omitempty"`
	Language          string   `json:"lang"`
}

// Match says why a Status was found.
type Match struct {
	Kind     string `json:"result_type"`
	Language string `json:"iso_language_code"`
}

// Spot is where a Status was written.
type Spot struct {
	Kind     string     `json:"type"`
	Position [2]float64 `json:"coordinates"`
}

// Author is who wrote a Status.
type Author struct {
	ID               int64       `json:"id"`
	IDText           string      `json:"id_str"`
	Name             string      `json:"name"`
	Handle           string      `json:"screen_name"`
	Location         string      `json:"location"`
	About            string      `json:"description"`
	Site             *string     `json:"url"`
	Links            AuthorLinks `json:"entities"`
	Protected        bool        `json:"protected"`
	Followers        int         `json:"followers_count"`
	Friends          int         `json:"friends_count"`
	Listed           int         `json:"listed_count"`
	Created          string      `json:"created_at"`
	Likes            int         `json:"favourites_count"`
	Offset           *int        `json:"utc_offset"`
	Zone             *string     `json:"time_zone"`
	Locatable        bool        `json:"geo_enabled"`
	Verified         bool        `json:"verified"`
	Posts            int         `json:"statuses_count"`
	Language         string      `json:"lang"`
	Shared           bool        `json:"contributors_enabled"`
	Translator       bool        `json:"is_translator"`
	Translated       bool        `json:"is_translation_enabled"`
	BackgroundColour string      `json:"profile_background_color"`
	Background       string      `json:"profile_background_image_url"`
	SecureBackground string      `json:"profile_background_image_url_https"`
	Tiled            bool        `json:"profile_background_tile"`
	Picture          string      `json:"profile_image_url"`
	SecurePicture    string      `json:"profile_image_url_https"`
	Banner           string      `json:"profile_banner_url,omitempty"`
	LinkColour       string      `json:"profile_link_color"`
	BorderColour     string      `json:"profile_sidebar_border_color"`
	FillColour       string      `json:"profile_sidebar_fill_color"`
	TextColour       string      `json:"profile_text_color"`
	ShowsBackground  bool        `json:"profile_use_background_image"`
	DefaultProfile   bool        `json:"default_profile"`
	DefaultPicture   bool        `json:"default_profile_image"`
	Followed         bool        `json:"following"`
	Requested        bool        `json:"follow_request_sent"`
	Notifies         bool        `json:"notifications"`
}

// AuthorLinks holds the links in an Author's profile.
type AuthorLinks struct {
	Site  *Links `json:"url,omitempty"`
	About Links  `json:"description"`
}

// Links holds the links in one text.
type Links struct {
	All []Link `json:"urls"`
}

// Link is a shortened address in a text.
type Link struct {
	Short string `json:"url"`
	Full  string `json:"expanded_url"`
	Shown string `json:"display_url"`
	Range []int  `json:"indices"`
}

// Entities holds the marked parts of a Status's text.
type Entities struct {
	Hashtags []Hashtag `json:"hashtags"`
	Symbols  []Hashtag `json:"symbols"`
	Links    []Link    `json:"urls"`
	Mentions []Mention `json:"user_mentions"`
	Photos   []Photo   `json:"media,omitempty"`
}

// Hashtag is a marked word.
type Hashtag struct {
	Text  string `json:"text"`
	Range []int  `json:"indices"`
}

// Mention names an Author in a text.
type Mention struct {
	Handle string `json:"screen_name"`
	Name   string `json:"name"`
	ID     int64  `json:"id"`
	IDText string `json:"id_str"`
	Range  []int  `json:"indices"`
}

// Photo is attached to a Status.
type Photo struct {
	ID         int64                `json:"id"`
	IDText     string               `json:"id_str"`
	Range      []int                `json:"indices"`
	File       string               `json:"media_url"`
	SecureFile string               `json:"media_url_https"`
	Short      string               `json:"url"`
	Shown      string               `json:"display_url"`
	Full       string               `json:"expanded_url"`
	Kind       string               `json:"type"`
	Sizes      map[string]PhotoSize `json:"sizes"`
	Origin     int64                `json:"source_status_id,omitempty"`
	OriginText string               `json:"source_status_id_str,omitempty"`
}

// PhotoSize is one rendering of a Photo.
type PhotoSize struct {
	Width  int    `json:"w"`
	Height int    `json:"h"`
	Fit    string `json:"resize"`
}

// Catalog is the document citm_catalog: the programme of a concert hall.
type Catalog struct {
	Areas          map[string]string  `json:"areaNames"`
	Audiences      map[string]string  `json:"audienceSubCategoryNames"`
	Blocks         map[string]string  `json:"blockNames"`
	Shows          map[string]Show    `json:"events"`
	Performances   []Performance      `json:"performances"`
	SeatCategories map[string]string  `json:"seatCategoryNames"`
	Subtopics      map[string]string  `json:"subTopicNames"`
	Subjects       map[string]string  `json:"subjectNames"`
	Topics         map[string]string  `json:"topicNames"`
	TopicTree      map[string][]int64 `json:"topicSubTopics"`
	Venues         map[string]string  `json:"venueNames"`
}

// Show is an entry of a Catalog.
type Show struct {
	About     *string `json:"description"`
	ID        int64   `json:"id"`
	Logo      *string `json:"logo"`
	Name      string  `json:"name"`
	Subtopics []int64 `json:"subTopicIds"`
	Subject   *string `json:"subjectCode"`
	Subtitle  *string `json:"subtitle"`
	Topics    []int64 `json:"topicIds"`
}

// Performance is one date of a Show.
type Performance struct {
	Show    int64     `json:"eventId"`
	ID      int64     `json:"id"`
	Logo    *string   `json:"logo"`
	Name    *string   `json:"name"`
	Fares   []Fare    `json:"prices"`
	Seating []Seating `json:"seatCategories"`
	SeatMap *string   `json:"seatMapImage"`
	Start   int64     `json:"start"`
	Venue   string    `json:"venueCode"`
}

// Fare is the price of a category of seats for one audience.
type Fare struct {
	Amount   int64 `json:"amount"`
	Audience int64 `json:"audienceSubCategoryId"`
	Category int64 `json:"seatCategoryId"`
}

// Seating says where the seats of a category are.
type Seating struct {
	Areas    []Area `json:"areas"`
	Category int64  `json:"seatCategoryId"`
}

// Area is a part of the hall.
type Area struct {
	ID     int64   `json:"areaId"`
	Blocks []int64 `json:"blockIds"`
}

// Atlas is the document canada_geometry: a GeoJSON feature collection.
type Atlas struct {
	Kind     string    `json:"type"`
	Features []Feature `json:"features"`
}

// Feature is a named shape in an Atlas.
type Feature struct {
	Kind       string            `json:"type"`
	Properties map[string]string `json:"properties"`
	Polygon    Polygon           `json:"geometry"`
}

// Polygon is a list of rings of points.
type Polygon struct {
	Kind  string         `json:"type"`
	Rings [][][2]float64 `json:"coordinates"`
}
