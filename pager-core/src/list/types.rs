//! Other libraries' types as fields. Every date goes by way of jiff's civil time, in UTC.

#[cfg(any(
    feature = "bson-2",
    feature = "chrono-04",
    feature = "jiff-1",
    feature = "time-03"
))]
#[macro_use]
mod dates {
    use jiff::civil::DateTime;

    use crate::list::kind::time_value;
    use crate::list::{Value, ValueKind};

    /// `Err` has the text of a date that jiff cannot hold. It is shown, but no cursor can stand on it.
    pub(super) fn value(kind: ValueKind, time: Result<DateTime, String>) -> Value {
        match time {
            Ok(time) if kind == ValueKind::Date => Value::Date(time.date().to_string()),
            Ok(time) => time_value(time),
            Err(text) => Value::Date(text),
        }
    }

    macro_rules! dates {
        ($($type:ty: $kind:ident, $to_civil:expr, $from_civil:expr;)*) => {$(
            impl $crate::list::FieldValue for $type {
                const KIND: $crate::list::ValueKind = $crate::list::ValueKind::$kind;

                fn to_value(&self) -> $crate::list::Value {
                    let to_civil: fn(&Self) -> Option<jiff::civil::DateTime> = $to_civil;
                    super::dates::value(Self::KIND, to_civil(self).ok_or_else(|| self.to_string()))
                }

                fn from_value(value: &$crate::list::Value) -> Option<Self> {
                    let from_civil: fn(jiff::civil::DateTime) -> Option<Self> = $from_civil;
                    from_civil(value.to_string().parse().ok()?)
                }
            }
        )*};
    }

    #[cfg(any(feature = "bson-2", feature = "chrono-04", feature = "time-03"))]
    pub(super) use since_1970::{from_nanos, to_nanos};

    #[cfg(any(feature = "bson-2", feature = "chrono-04", feature = "time-03"))]
    mod since_1970 {
        use jiff::SignedDuration;
        use jiff::civil::{DateTime, datetime};

        const EPOCH: DateTime = datetime(1970, 1, 1, 0, 0, 0, 0);
        const BILLION: i128 = 1_000_000_000;

        pub(crate) fn from_nanos(nanos: i128) -> Option<DateTime> {
            let seconds = (nanos / BILLION).try_into().ok()?;
            EPOCH
                .checked_add(SignedDuration::new(seconds, (nanos % BILLION) as i32))
                .ok()
        }

        pub(crate) fn to_nanos(time: DateTime) -> i128 {
            time.duration_since(EPOCH).as_nanos()
        }
    }
}

#[cfg(feature = "jiff-1")]
mod of_jiff {
    use jiff::Timestamp;
    use jiff::civil::{Date, DateTime};
    use jiff::tz::TimeZone;

    dates! {
        Date: Date, |day| Some((*day).into()), |time| Some(time.date());
        DateTime: Timestamp, |time| Some(*time), Some;
        Timestamp: Timestamp, |time| Some(TimeZone::UTC.to_datetime(*time)), |time| TimeZone::UTC.to_timestamp(time).ok();
    }
}

#[cfg(feature = "chrono-04")]
mod of_chrono {
    use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Utc};

    use super::dates::{from_nanos, to_nanos};

    const BILLION: i128 = 1_000_000_000;

    fn civil(time: DateTime<Utc>) -> Option<jiff::civil::DateTime> {
        from_nanos(
            i128::from(time.timestamp()) * BILLION + i128::from(time.timestamp_subsec_nanos()),
        )
    }

    fn utc(time: jiff::civil::DateTime) -> Option<DateTime<Utc>> {
        let nanos = to_nanos(time);
        DateTime::from_timestamp(
            nanos.div_euclid(BILLION) as i64,
            nanos.rem_euclid(BILLION) as u32,
        )
    }

    dates! {
        NaiveDate: Date, |day| civil(day.and_time(NaiveTime::MIN).and_utc()), |time| Some(utc(time)?.date_naive());
        NaiveDateTime: Timestamp, |time| civil(time.and_utc()), |time| Some(utc(time)?.naive_utc());
        DateTime<Utc>: Timestamp, |time| civil(*time), utc;
        DateTime<FixedOffset>: Timestamp, |time| civil(time.to_utc()), |time| Some(utc(time)?.fixed_offset());
    }
}

#[cfg(feature = "time-03")]
mod of_time {
    use time::{Date, OffsetDateTime, PrimitiveDateTime};

    use super::dates::{from_nanos, to_nanos};

    fn civil(time: OffsetDateTime) -> Option<jiff::civil::DateTime> {
        from_nanos(time.unix_timestamp_nanos())
    }

    fn utc(time: jiff::civil::DateTime) -> Option<OffsetDateTime> {
        OffsetDateTime::from_unix_timestamp_nanos(to_nanos(time)).ok()
    }

    dates! {
        Date: Date, |day| civil(day.midnight().assume_utc()), |time| Some(utc(time)?.date());
        PrimitiveDateTime: Timestamp, |time| civil(time.assume_utc()), |time| utc(time).map(|time| Self::new(time.date(), time.time()));
        OffsetDateTime: Timestamp, |time| civil(*time), utc;
    }
}

#[cfg(feature = "bson-2")]
mod of_bson {
    use super::dates::{from_nanos, to_nanos};

    const MILLION: i128 = 1_000_000;

    dates! {
        bson::DateTime: Timestamp,
            |time| from_nanos(i128::from(time.timestamp_millis()) * MILLION),
            |time| Some(Self::from_millis(to_nanos(time).div_euclid(MILLION) as i64));
    }

    crate::list::field_value::by_text!(bson::oid::ObjectId: Opaque, |id| id.to_hex().into());
}

#[cfg(feature = "uuid-1")]
super::field_value::by_text!(uuid::Uuid: Uuid, |id| id.to_string().into());

#[cfg(any(feature = "bigdecimal-04", feature = "rust-decimal-1"))]
mod decimals {
    use crate::list::{FieldValue, Value, ValueKind};

    #[cfg(feature = "rust-decimal-1")]
    impl FieldValue for rust_decimal::Decimal {
        const KIND: ValueKind = ValueKind::Decimal;

        fn to_value(&self) -> Value {
            Value::Decimal(self.to_string())
        }

        fn from_value(value: &Value) -> Option<Self> {
            Self::from_str_exact(&value.to_string()).ok()
        }
    }

    #[cfg(feature = "bigdecimal-04")]
    impl FieldValue for bigdecimal::BigDecimal {
        const KIND: ValueKind = ValueKind::Decimal;

        fn to_value(&self) -> Value {
            Value::Decimal(self.to_plain_string())
        }

        fn from_value(value: &Value) -> Option<Self> {
            // With an exponent, a few bytes of a forged cursor could take minutes to bind.
            Some(value.to_string())
                .filter(|digits| !digits.contains(['e', 'E']))?
                .parse()
                .ok()
        }
    }
}
