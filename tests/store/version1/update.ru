DELETE DATA { :n7 :rank 7 } ;
INSERT DATA { :added :rank 100 } ;
CREATE GRAPH :empty
