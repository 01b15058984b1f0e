//! The flags of `pagerkit report`, which are those of sqlreport.

use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use pagerkit::report::CsvStyle;

/// Each flag is also taken with `_` for `-`, and @FILE reads flags from a file.
#[derive(clap::Args)]
#[command(
    args_override_self = true,
    after_help = "Flags may be spelled with _ or -. @FILE reads flags from a file. --manpage has the manual."
)]
pub struct Flags {
    /// An SQLite file, or a postgres:// or mysql:// URL
    #[arg(long, required_unless_present_any = ["manpage", "use_package"], help_heading = "Rows")]
    pub database: Option<String>,
    /// The table or view
    #[arg(long, required_unless_present_any = ["manpage", "use_package", "report"], help_heading = "Rows")]
    pub table: Option<String>,
    /// A file with [reports]
    #[arg(long, value_name = "FILE", help_heading = "Rows")]
    pub config: Option<PathBuf>,
    /// One of the config's reports, in place of a table
    #[arg(
        long,
        value_name = "NAME",
        requires = "config",
        conflicts_with = "table",
        help_heading = "Rows"
    )]
    pub report: Option<String>,
    /// The parameters of a report's URL, such as 'group=Country&show=count'
    #[arg(long, help_heading = "Rows")]
    pub query: Option<String>,
    /// A column to show [default: all]
    #[arg(long, value_name = "COL", help_heading = "Rows")]
    pub show: Vec<String>,
    /// Leaves out rows that are like an earlier one
    #[arg(long, help_heading = "Rows")]
    pub distinct: bool,
    /// Only rows whose column matches, with * and ?. NULL matches null
    #[arg(long, value_name = "COL=GLOB", value_parser = pair, help_heading = "Rows")]
    pub r#where: Vec<(String, String)>,
    /// Turns that column's --where round
    #[arg(long, value_name = "COL=1", value_parser = switch, help_heading = "Rows")]
    pub not_where: Vec<(String, bool)>,
    /// A column to sort by. -COL descends
    #[arg(
        long,
        value_name = "COL",
        allow_hyphen_values = true,
        help_heading = "Rows"
    )]
    pub sort_by: Vec<String>,
    /// Makes that column descend
    #[arg(long, value_name = "COL=1", value_parser = switch, help_heading = "Rows")]
    pub sort_reversed: Vec<(String, bool)>,
    /// The column that tells a table's rows apart, which settles ties
    #[arg(long, value_name = "TABLE=COL", value_parser = pair, help_heading = "Rows")]
    pub row_ids: Vec<(String, String)>,
    /// Rows on a page. 0 is all
    #[arg(long, value_name = "N", default_value = "0", help_heading = "Rows")]
    pub limit: u64,
    /// The page to write
    #[arg(long, value_name = "N", default_value = "1", help_heading = "Rows")]
    pub page: u64,
    /// Prints only the number of rows
    #[arg(long, help_heading = "Rows")]
    pub total: bool,
    /// How long a statement may take [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = crate::serve::seconds, help_heading = "Rows")]
    pub timeout: Option<Duration>,

    /// html, csv, xlsx, json or text [default: by --outfile, or html, or plain text for the layouts fieldval and none]
    #[arg(long, value_parser = ["html", "csv", "xlsx", "json", "text"], hide_possible_values = true, help_heading = "Layout")]
    pub format: Option<String>,
    /// Whom CSV is for: exact for programs, or excel for spreadsheets [default: guarded, which changes only formulas]
    #[arg(long, value_name = "STYLE", value_parser = str::parse::<CsvStyle>, help_heading = "Layout")]
    pub csv: Option<CsvStyle>,
    /// How rows are laid out
    #[arg(long, value_enum, default_value = "table", help_heading = "Layout")]
    pub layout: RowLayoutFlag,
    /// How much is said of columns, rows and pages
    #[arg(long, value_enum, default_value = "full", help_heading = "Layout")]
    pub report_style: StyleFlag,
    /// The title
    #[arg(long, allow_hyphen_values = true, help_heading = "Layout")]
    pub title: Option<String>,
    /// The width of the table's border [default: 1, or 0 if bare]
    #[arg(long, value_name = "N", help_heading = "Layout")]
    pub table_border: Option<u32>,
    /// Markup in place of the table's header
    #[arg(long, value_name = "TEMPLATE", help_heading = "Layout")]
    pub table_header: Option<String>,
    /// Cuts each word of the columns' names to N characters. 0 cuts none
    #[arg(long, value_name = "N", help_heading = "Layout")]
    pub truncate_colnames: Option<usize>,
    /// The formats of a column, where no row template is given
    #[arg(long, value_name = "TABLE+COL=FORMAT", value_parser = pair, help_heading = "Layout")]
    pub default_format: Vec<(String, String)>,

    /// The page around the rows
    #[arg(
        long,
        value_name = "TEMPLATE",
        allow_hyphen_values = true,
        help_heading = "Templates"
    )]
    pub report_template: Option<String>,
    /// The page around an index [default: the report template]
    #[arg(
        long,
        value_name = "TEMPLATE",
        allow_hyphen_values = true,
        help_heading = "Templates"
    )]
    pub index_template: Option<String>,
    /// A row
    #[arg(
        long,
        value_name = "TEMPLATE",
        allow_hyphen_values = true,
        help_heading = "Templates"
    )]
    pub row_template: Option<String>,
    /// A heading, which is shown when its text changes
    #[arg(
        long,
        value_name = "TEMPLATE",
        allow_hyphen_values = true,
        help_heading = "Templates"
    )]
    pub headers: Vec<String>,
    /// What follows the heading of the same number
    #[arg(
        long,
        value_name = "TEMPLATE",
        allow_hyphen_values = true,
        help_heading = "Templates"
    )]
    pub groups: Vec<String>,
    /// The level of the first heading
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u8).range(1..=6), help_heading = "Templates")]
    pub header_start: u8,
    /// Keeps a heading's column in the rows
    #[arg(long, alias = "force-show-cols", value_name = "COL=1", value_parser = switch, help_heading = "Templates")]
    pub force_show: Vec<(String, bool)>,
    /// The links to the previous and the next page
    #[arg(
        long,
        value_name = "TEMPLATE",
        allow_hyphen_values = true,
        help_heading = "Templates"
    )]
    pub prev_next_template: Option<String>,
    /// A page's entry in the index of pages
    #[arg(
        long,
        value_name = "TEMPLATE",
        allow_hyphen_values = true,
        help_heading = "Templates"
    )]
    pub multi_page_template: Option<String>,
    /// A value's entry in the index of values
    #[arg(
        long,
        value_name = "TEMPLATE",
        allow_hyphen_values = true,
        help_heading = "Templates"
    )]
    pub split_ind_template: Option<String>,
    /// Not possible here: it says what to do instead
    #[arg(long, value_name = "PACKAGE", help_heading = "Templates")]
    pub use_package: Vec<String>,

    /// The file to write, or - for standard output
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    pub outfile: Option<PathBuf>,
    /// Writes every page, and an index
    #[arg(long, help_heading = "Files")]
    pub all_pages: bool,
    /// Writes a page for each value of a column, and an index
    #[arg(long, value_name = "COL", help_heading = "Files")]
    pub split_col: Option<String>,
    /// Splits by the first N letters only
    #[arg(long, value_name = "N", default_value = "0", requires = "split_col", value_parser = clap::value_parser!(u32).range(0..=1000), help_heading = "Files")]
    pub split_alpha: u32,
    /// What links end in, in place of the files' extension
    #[arg(long, value_name = "SUFFIX", help_heading = "Files")]
    pub link_suffix: Option<String>,
    /// The formats that make a value part of a file's name
    #[arg(
        long,
        value_name = "FORMAT",
        default_value = "namedalpha",
        help_heading = "Files"
    )]
    pub filename_format: String,

    /// Never sends long output through $PAGER
    #[arg(long)]
    pub no_pager: bool,
    /// Names each file that is written
    #[arg(long, alias = "debug")]
    pub verbose: bool,
    /// Prints the manual
    #[arg(long)]
    pub manpage: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum RowLayoutFlag {
    Table,
    Para,
    List,
    Fieldval,
    None,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum StyleFlag {
    Full,
    Medium,
    Compact,
    Bare,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(name, value)| (name.into(), value.into()))
        .ok_or("expected a name, = and a value")
}

fn switch(text: &str) -> Result<(String, bool), &'static str> {
    match text.rsplit_once('=').unwrap_or((text, "1")) {
        (name, "1" | "true") => Ok((name.into(), true)),
        (name, "0" | "false" | "") => Ok((name.into(), false)),
        _ => Err("expected a column, and then =1 or =0"),
    }
}

impl Flags {
    pub fn outfile(&self) -> Option<&std::path::Path> {
        self.outfile
            .as_deref()
            .filter(|path| path.as_os_str() != "-" && !path.as_os_str().is_empty())
    }

    fn extension(&self) -> String {
        let extension = self.outfile().and_then(|path| path.extension());
        extension
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase()
    }

    /// A file's name says it, unless the flags themselves lay out that file.
    pub fn format(&self) -> String {
        let is_laid_out = self
            .only_for_html()
            .is_some_and(|flag| flag != "default_format")
            || self.all_pages
            || self.split_col.is_some();
        let by_name = Some(self.extension())
            .filter(|extension| !is_laid_out && ["csv", "xlsx", "json"].contains(&&**extension));
        let by_style = self.csv.map(|_| "csv".to_owned());
        self.format
            .clone()
            .or(by_name)
            .or(by_style)
            .unwrap_or_default()
    }

    /// The first flag that was given and that the other formats have no use for.
    pub fn only_for_html(&self) -> Option<&'static str> {
        let flags = [
            ("layout", self.layout != RowLayoutFlag::Table),
            ("table_header", self.table_header.is_some()),
            ("report_template", self.report_template.is_some()),
            ("row_template", self.row_template.is_some()),
            ("headers", !self.headers.is_empty()),
            ("default_format", !self.default_format.is_empty()),
        ];
        flags
            .into_iter()
            .find_map(|(flag, is_given)| is_given.then_some(flag))
    }

    /// Whether values are escaped. They always are in a file that a browser would take for HTML.
    pub fn is_markup(&self) -> bool {
        let is_html = self.format.as_deref() == Some("html") || self.extension().contains("htm");
        is_html || !matches!(self.layout, RowLayoutFlag::Fieldval | RowLayoutFlag::None)
    }
}
