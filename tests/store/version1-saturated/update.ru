DELETE DATA { :rex a :Dog } ;
INSERT DATA { :ed :owns :rex }
