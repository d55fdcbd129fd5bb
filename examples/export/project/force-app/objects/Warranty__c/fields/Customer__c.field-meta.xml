<?xml version="1.0" encoding="UTF-8"?>
<CustomField xmlns="http://soap.sforce.com/2006/04/metadata">
    <fullName>Customer__c</fullName>
    <referenceTo>Account</referenceTo>
    <relationshipOrder>0</relationshipOrder>
    <type>MasterDetail</type>
</CustomField>
