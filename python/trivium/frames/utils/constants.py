import enum


class JoinType(enum.Enum):
    InnerJoin = "inner"
    LeftOuterJoin = "left"
    RightOuterJoin = "right"
    OuterJoin = "outer"


class SortingOrder(enum.StrEnum):
    ASC = "ASC"
    DESC = "DESC"


class AggregationFunction(enum.StrEnum):
    COUNT = "COUNT"
    SUM = "SUM"
    AVG = "AVG"
    MIN = "MIN"
    MAX = "MAX"
    SAMPLE = "SAMPLE"


class ReturnFormat(enum.StrEnum):
    DataFrame = "df"
    CSV = "csv"
